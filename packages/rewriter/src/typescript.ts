import { transformFromAstSync, type PluginItem, type PluginObj } from '@babel/core';
import { parse, type ParserPlugin } from '@babel/parser';
import traverse from '@babel/traverse';
import { getBindingIdentifiers, type File, type Node } from '@babel/types';
import { pathToFileURL } from 'node:url';
import { heddlePlugin } from '../../babel-plugin/dist/index.js';
import { checkSize, explainingFailure } from './limits.js';
import { mapComment } from './source-text.js';
import type { CompilerOptions } from './tsconfig.js';

export type Format = 'module' | 'commonjs';

export interface CompiledTypeScript {
  code: string;
  format: Format;
  /** The names that the file exports, and the modules of its `export *`. */
  exports: { names: string[]; from: string[] };
}

/** Strips the types and adds the hooks. The format is `preferred`, unless the file's syntax works only in the other. */
export function compileTypeScript(
  source: string,
  filename: string,
  preferred: Format,
  options: CompilerOptions,
): CompiledTypeScript {
  checkSize(filename, source.length);
  return explainingFailure(filename, () => {
    const decorators: ParserPlugin = options.experimentalDecorators ? 'decorators-legacy' : 'decorators';
    const tree = parse(source, {
      sourceType: 'module',
      allowUndeclaredExports: true,
      plugins: [
        'typescript',
        decorators,
        'decoratorAutoAccessors',
        'explicitResourceManagement',
        'deprecatedImportAssert',
      ],
    });
    const { requires, decorated } = survey(tree);
    const format = requires ?? preferred;
    const exports = exportsOf(tree);
    const { code, map } = transformFromAstSync(tree, source, {
      filename,
      configFile: false,
      babelrc: false,
      browserslistConfigFile: false,
      cloneInputAst: false,
      highlightCode: false,
      compact: false,
      retainLines: true,
      sourceMaps: true,
      plugins: pluginsFor(format, decorated, options),
    })!;
    const sources = [pathToFileURL(filename).href];
    return { code: `${code}\n${mapComment({ ...map, sources, sourcesContent: undefined })}`, format, exports };
  });
}

/** Drops the fields that only declare a type. Without `useDefineForClassFields`, `name: string;` is one of them. */
function withoutDeclaredFields(defines: boolean): PluginObj {
  const onlyDeclares = (member: Node): boolean =>
    member.type === 'ClassProperty' &&
    !member.decorators?.length &&
    Boolean(member.declare || member.abstract || (!defines && !member.value));
  return {
    visitor: {
      Class({ node }) {
        node.body.body = node.body.body.filter((member) => !onlyDeclares(member));
        for (const member of node.body.body) if (member.type === 'ClassProperty') member.declare = false;
      },
    },
  };
}

function pluginsFor(format: Format, decorated: boolean, options: CompilerOptions): PluginItem[] {
  const { experimentalDecorators: legacy, useDefineForClassFields: defines } = options;
  const when = (needed: boolean, name: string, settings: object = {}): PluginItem[] =>
    needed ? [[require(name), settings]] : [];
  const movesFields = !defines || (decorated && legacy);
  const types = { allowDeclareFields: true, onlyRemoveTypeImports: options.verbatimModuleSyntax };
  return [
    [heddlePlugin, { absolutePaths: true }],
    withoutDeclaredFields(defines),
    ...when(decorated && legacy && options.emitDecoratorMetadata, 'babel-plugin-transform-typescript-metadata'),
    ...when(!movesFields, '@babel/plugin-transform-typescript', types),
    ...when(decorated, '@babel/plugin-proposal-decorators', { version: legacy ? 'legacy' : '2023-11' }),
    ...when(movesFields, '@babel/plugin-transform-class-static-block'),
    ...when(movesFields, '@babel/plugin-transform-class-properties', { loose: !defines }),
    ...when(movesFields, '@babel/plugin-transform-private-methods', { loose: !defines }),
    // After the fields have moved into the constructor, so that parameter properties are set before them.
    ...when(movesFields, '@babel/plugin-transform-typescript', types),
    ...when(format === 'commonjs', '@babel/plugin-transform-modules-commonjs'),
  ];
}

function survey(tree: File): { requires?: Format; decorated: boolean } {
  const found: { requires?: Format; decorated: boolean } = { decorated: false };
  traverse(tree, {
    noScope: true,
    'Decorator|ClassAccessorProperty'() {
      found.decorated = true;
    },
    'TSExportAssignment|TSExternalModuleReference'() {
      found.requires ??= 'commonjs';
    },
    MetaProperty({ node }) {
      if (node.meta.name === 'import') found.requires = 'module';
    },
    'AwaitExpression|ForOfStatement'(path) {
      if ((!path.isForOfStatement() || path.node.await) && !path.getFunctionParent()) found.requires = 'module';
    },
  });
  // The transform would reuse these paths, which have no scopes.
  traverse.cache.clear();
  return found;
}

function exportsOf({ program }: File): CompiledTypeScript['exports'] {
  const names: string[] = [];
  const from: string[] = [];
  for (const statement of program.body) {
    if ('exportKind' in statement && statement.exportKind === 'type') continue;
    if (statement.type === 'ExportAllDeclaration') from.push(statement.source.value);
    if (statement.type === 'ExportDefaultDeclaration') names.push('default');
    if (statement.type !== 'ExportNamedDeclaration') continue;
    const { declaration, specifiers } = statement;
    for (const { exported } of specifiers) names.push(exported.type === 'Identifier' ? exported.name : exported.value);
    if (declaration?.type === 'VariableDeclaration') names.push(...Object.keys(getBindingIdentifiers(declaration)));
    else if (declaration && 'id' in declaration && declaration.id?.type === 'Identifier')
      names.push(declaration.id.name);
  }
  return { names: [...new Set(names)], from };
}
