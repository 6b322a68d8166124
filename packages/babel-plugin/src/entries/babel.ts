import { heddlePlugin } from '../plugin.js';

/** `heddle/babel`: put it under `plugins` in a Babel config. */
export = heddlePlugin;
