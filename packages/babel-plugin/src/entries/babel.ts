import { heddlePlugin } from '../plugin.js';

/** `heddle/babel`: put it under `plugins` in a Babel config. Its type needs none of Babel's, which users may lack. */
const plugin = heddlePlugin as (api: object) => object;

export = plugin;
