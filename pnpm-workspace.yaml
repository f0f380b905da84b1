packages:
  - packages/*
  - examples/*
  - test
updateNotifier: false
