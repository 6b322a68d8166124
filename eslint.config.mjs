import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

const packagesFolder = new URL('packages/', import.meta.url);
const packages = readdirSync(packagesFolder);

/** A package may import the packages that its tsconfig.json references, and each through its index only. */
function importRules(name) {
  const { references } = JSON.parse(readFileSync(new URL(`${name}/tsconfig.json`, packagesFolder), 'utf8'));
  const allowed = references.map(({ path }) => basename(path));
  const patterns = packages
    .filter((other) => other !== name)
    .map((other) =>
      allowed.includes(other)
        ? {
            regex: `^(\\.\\./)+${other}/(?!dist/index\\.js$)(src|dist)/`,
            message: `Enter ${other} through ${other}/dist/index.js.`,
          }
        : { regex: `^(\\.\\./)+${other}/(src|dist)/`, message: `${name} may not import ${other}.` },
    );
  if (name === 'runtime') patterns.push({ regex: '^(?!node:|\\.)', message: 'The runtime has no dependencies.' });
  if (name === 'report') {
    patterns.push({
      regex: '/runtime/dist/',
      allowTypeImports: true,
      message: 'report takes only types from runtime.',
    });
  }
  return {
    files: [`packages/${name}/src/**`],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
  };
}

export default [
  { ignores: ['**/dist/', '**/.heddle/', '**/*.heddle/', 'fixtures/formats/'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      // Modules are loaded on first use where start-up time counts.
      '@typescript-eslint/no-require-imports': 'off',
      'no-empty': ['error', { allowEmptyCatch: true }],
    },
  },
  {
    files: ['packages/*/src/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['**/test/**', 'fixtures/**'], languageOptions: { globals: { ...globals.mocha, ...globals.jest } } },
  ...packages.map(importRules),
];
