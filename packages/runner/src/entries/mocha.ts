import { mochaSettings } from '../mocha/settings.js';
import { register } from '../register.js';

const settings = mochaSettings();
register();
// Only now, since the plug-in takes the shims as it loads.
(require('../mocha/plugin.js') as typeof import('../mocha/plugin.js')).plugIntoMocha(settings);
