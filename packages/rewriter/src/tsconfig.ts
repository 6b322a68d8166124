import { dirname } from 'node:path';
import type { TsConfigResult } from 'get-tsconfig';
import { RewriteError, shown } from './rewrite-error.js';

/** The settings that change what a TypeScript file means at run time. */
export interface CompilerOptions {
  experimentalDecorators: boolean;
  emitDecoratorMetadata: boolean;
  useDefineForClassFields: boolean;
  verbatimModuleSyntax: boolean;
}

interface Project {
  options: CompilerOptions;
  /** The paths that `paths` and `baseUrl` make of a specifier. */
  candidates(specifier: string): string[];
}

const projects = new Map<string, Project>();
const files = new Map<string, unknown>();

/** The nearest tsconfig.json. */
export function projectOf(filename: string): Project {
  const folder = dirname(filename);
  let project = projects.get(folder);
  if (!project) projects.set(folder, (project = readProject(folder)));
  return project;
}

function readProject(folder: string): Project {
  const { getTsconfig, createPathsMatcher } = require('get-tsconfig') as typeof import('get-tsconfig');
  try {
    const found: TsConfigResult | null = getTsconfig(folder, 'tsconfig.json', files);
    const given = found?.config.compilerOptions ?? {};
    const options = {
      experimentalDecorators: given.experimentalDecorators === true,
      emitDecoratorMetadata: given.emitDecoratorMetadata === true,
      useDefineForClassFields: given.useDefineForClassFields ?? !/^es(\d|201\d|202[01])$/i.test(given.target ?? ''),
      verbatimModuleSyntax: given.verbatimModuleSyntax === true,
    };
    return { options, candidates: (found && createPathsMatcher(found)) ?? (() => []) };
  } catch (error) {
    throw new RewriteError(`The tsconfig.json for ${shown(folder)} cannot be used: ${(error as Error).message}`);
  }
}
