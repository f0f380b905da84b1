packages:
  - packages/*
  - examples/*
  - test
  - bench
updateNotifier: false
# pnpm would install these peers of packages/nest, which builds without them. Its tests use the copies in test/heavy/nest.
overrides:
  "@nestjs/common": "-"
  "@nestjs/core": "-"
