// What README.md and docs/ show has to work. Each page gets a project with Heddle installed and the samples in it.
//
// - A block whose first line is a comment with just a file name is written to that file.
// - In a `console` block each `$ command` is run. It must exit with 0, or with N if it ends in `# exit N`.
// - Any other `heddle ...` must use commands and flags that the help knows.
// - Names imported from Heddle must exist, and relative links must lead somewhere.
import assert from 'node:assert/strict';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { installedProject, shell } from './support/packed.mjs';
import { heddle, root } from './support/project.mjs';
import ts from 'typescript';

const FENCE = /^( *)(`{3,})(\w*).*\n([^]*?)^\1\2$/gm;
const FILE_NAME = /^(?:\/\/|#) ([\w./-]+\.\w+)\n/;

function readPage(path) {
  const text = readFileSync(join(root, path), 'utf8');
  const blocks = [...text.matchAll(FENCE)].map(([, indent, , language, body]) => ({
    language,
    body: body.replace(new RegExp(`^${indent}`, 'gm'), ''),
  }));
  return { path, blocks, prose: text.replace(FENCE, '') };
}

const docs = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));
const pages = ['README.md', ...docs.map((name) => `docs/${name}`)].map(readPage);

const commandsOf = ({ language, body }) =>
  language === 'console' ? [...body.replace(/\\\n/g, '').matchAll(/^\$ (.*)/gm)].map(([, line]) => line) : [];

/** As GitHub makes them from headings. */
const anchorsOf = (path) =>
  [...readPage(path).prose.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

/** Every name that an entry exports, types too. */
function exportedNames(entries) {
  const files = entries.map((entry) => createRequire(join(root, 'package.json')).resolve(entry).replace(/js$/, 'd.ts'));
  const program = ts.createProgram(files, { noLib: true, types: [], module: ts.ModuleKind.Node16 });
  const checker = program.getTypeChecker();
  const namesIn = (file) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
  return new Map(entries.map((entry, index) => [entry, namesIn(files[index]).map(({ name }) => name)]));
}

describe('the manual', () => {
  it('shows only commands and flags that exist', async () => {
    const flags = new Map();
    for (const [, command] of (await heddle(['--help'])).stdout.matchAll(/^ {2}heddle (\w+)/gm))
      flags.set(command, [...(await heddle([command, '--help'])).stdout.match(/(?<=\s)--?[a-z][\w-]*/g), '--help']);
    const unknown = pages.flatMap(({ path, blocks, prose }) => {
      const shown = blocks
        .filter(({ language }) => /^(sh|yaml)$/.test(language))
        .map(({ body }) => body.replace(/\\\n/g, ''));
      const inline = [...prose.matchAll(/`([^`]+)`/g)].map(([, code]) => code);
      const calls = [...shown, ...inline].flatMap((text) => [
        ...text.matchAll(/(?:^|npx |: |&& )heddle ([a-z]+)([^#|&>\n]*)/gm),
      ]);
      return calls.flatMap(([call, command, rest]) => {
        const isKnown = (flag) => flags.get(command).includes(flag);
        return flags.has(command) && (rest.match(/(?<=\s)--?[a-z][\w-]*/g) ?? []).every(isKnown)
          ? []
          : [`${path}: ${call}`];
      });
    });
    assert.deepEqual(unknown, []);
  });

  it('imports only names that exist', () => {
    const forms = /(?:import (?:type )?|const )\{([^}]*)\} (?:from |= require\()'(heddle[\w/]*)'/g;
    const imports = pages.flatMap(({ path, blocks }) =>
      blocks.flatMap(({ body }) => [...body.matchAll(forms)].map(([, names, entry]) => ({ path, names, entry }))),
    );
    const exported = exportedNames([...new Set(imports.map(({ entry }) => entry))]);
    const missing = imports.flatMap(({ path, names, entry }) =>
      [...names.matchAll(/(?:^|,)\s*(?:type )?(\w+)/g)]
        .filter(([, name]) => !exported.get(entry).includes(name))
        .map(([, name]) => `${path}: ${name} from ${entry}`),
    );
    assert.ok(imports.length > 0);
    assert.deepEqual(missing, []);
  });

  it('has no broken link', () => {
    const broken = pages.flatMap(({ path, prose }) =>
      [...prose.replace(/`[^`]*`/g, '').matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(
        ([link, file, anchor]) => {
          const target = file === '' ? path : join(dirname(path), file);
          const leads = existsSync(join(root, target)) && (anchor === undefined || anchorsOf(target).includes(anchor));
          return leads ? [] : [`${path}: ${link}`];
        },
      ),
    );
    assert.deepEqual(broken, []);
  });

  for (const { path, blocks } of pages.filter((page) => page.blocks.some((block) => commandsOf(block).length > 0))) {
    it(`${path} runs as shown`, async () => {
      const folder = installedProject();
      cpSync(join(root, 'fixtures/samples'), join(folder, 'fixtures/samples'), { recursive: true });
      for (const block of blocks) {
        const [heading, name] = FILE_NAME.exec(block.body) ?? [];
        if (name !== undefined) {
          mkdirSync(dirname(join(folder, name)), { recursive: true });
          writeFileSync(join(folder, name), name.endsWith('.json') ? block.body.slice(heading.length) : block.body);
        }
        for (const command of commandsOf(block)) {
          // npx would add a third of a second to each, only to find the same program.
          const { code, output } = await shell(command.replace(/\bnpx /g, ''), folder);
          assert.equal(code, Number(/# exit (\d+)$/.exec(command)?.[1] ?? 0), `${command}\n${output}`);
        }
      }
    });
  }
});
