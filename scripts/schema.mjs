// Writes schema.json from the option tables. Run it after a build, whenever an option has changed.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { configSchema } from '../packages/runner/dist/schema.js';

const filepath = fileURLToPath(new URL('../schema.json', import.meta.url));
writeFileSync(
  filepath,
  await format(JSON.stringify(configSchema(), null, 2), { ...(await resolveConfig(filepath)), filepath }),
);
