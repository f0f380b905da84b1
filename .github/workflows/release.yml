# Publishes every package when a tag such as v1.2.3 is pushed. CONTRIBUTING.md has the steps.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  test:
    uses: ./.github/workflows/ci.yml

  # Packing runs the build's dependencies, so it is kept apart from the job that may publish.
  pack:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - name: Check that the tag is the version
        run: test "$GITHUB_REF_NAME" = "v$(node -p "require('./package.json').version")"
      - name: Name this repository in each manifest, as provenance requires
        run: |
          for folder in . packages/*; do
            npm pkg set --prefix "$folder" repository.type=git "repository.directory=$folder" \
              "repository.url=git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
          done
      - run: npm run pack
      - uses: actions/upload-artifact@v4
        with:
          name: tarballs
          path: tarballs
          if-no-files-found: error

  publish:
    needs: [test, pack]
    runs-on: ubuntu-latest
    environment: npm
    permissions:
      # For the provenance statement, and for npm's trusted publishing.
      id-token: write
    steps:
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - uses: actions/download-artifact@v4
        with:
          name: tarballs
      - name: Publish each tarball whose version is not published yet
        env:
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
        run: |
          if [ -n "$NPM_TOKEN" ]; then
            registry=$(npm config get registry)
            npm config set "${registry#https:}:_authToken=$NPM_TOKEN"
          fi
          case "$GITHUB_REF_NAME" in *-*) tag=next ;; *) tag=latest ;; esac
          for tarball in ./*.tgz; do
            package=$(tar -xOf "$tarball" package/package.json | jq -r '.name + "@" + .version')
            if [ -z "$(npm view "$package" version 2>/dev/null)" ]; then
              npm publish "$tarball" --provenance --access public --tag "$tag"
            fi
          done
