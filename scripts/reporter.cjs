// Mocha's spec reporter, closed by one line that any CI system can read.
const { reporters } = require('mocha');

module.exports = class extends reporters.Spec {
  constructor(runner, options) {
    super(runner, options);
    runner.once('end', () => console.log(`${runner.stats.passes} passed, ${runner.stats.failures} failed`));
  }
};
