// Builds before `npm pack` and `npm publish`. A `prepare` script would do that too, but npm warns everyone who installs
// a tarball that has one. An install from a git URL is built by `preprepare`, which npm runs only in the clone.

// npm also runs this before `npm run pack`, which installs and builds by itself.
if (!process.env.npm_command?.startsWith('run')) await import('./build-umbrella.js')
