packages:
  - packages/*
  - examples/*
  - test
  - bench
updateNotifier: false
