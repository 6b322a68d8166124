import { UsageError } from '../../../explorer/dist/index.js';
import { mochaSettings } from '../mocha/settings.js';
import { register } from '../register.js';

try {
  const settings = mochaSettings();
  register();
  // Only now, since the plug-in takes the shims as it loads.
  (require('../mocha/plugin.js') as typeof import('../mocha/plugin.js')).plugIntoMocha(settings);
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  // Mocha would load this file a second time, and then print a stack.
  console.error(error.message);
  process.exit(2);
}
