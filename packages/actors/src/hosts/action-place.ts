import { readFileSync } from 'node:fs';
import type { Debugger, Runtime, Session } from 'node:inspector';
import { findSourceMap, type SourceOrigin } from 'node:module';
import { isUserPlace, mainGlobal, type Place, placesOf, type StateAction } from '../../../runtime/dist/index.js';

const SLOT = 'heddle.actors.action';

const places = new WeakMap<StateAction, Place | undefined>();
const scriptUrls = new Map<string, string>();

/**
 * Where the user wrote an action. A sync function has no hook and may call nothing, so only the inspector knows.
 * It takes milliseconds: ask only while a story is written.
 */
export function placeOfAction(action: StateAction): Place | undefined {
  if (!places.has(action)) {
    try {
      const place = locate(action);
      places.set(action, place && isUserPlace(place) && declares(place, action.name) ? place : undefined);
    } catch {
      // Node may be built without the inspector, or the source may be gone. The story does without.
      places.set(action, undefined);
    }
  }
  return places.get(action);
}

/** A test framework may have moved the lines, with a source map that only it can read. */
function declares({ file, line }: Place, name: string): boolean {
  return name !== '' && readFileSync(file, 'utf8').split('\n')[line - 1].includes(name);
}

function locate(action: StateAction): Place | undefined {
  const session = new (require('node:inspector') as typeof import('node:inspector')).Session();
  session.connect();
  Reflect.set(mainGlobal, Symbol.for(SLOT), action);
  try {
    const expression = `globalThis[Symbol.for('${SLOT}')]`;
    const { objectId } = ask<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', { expression }).result;
    const found = ask<Runtime.GetPropertiesReturnType>(session, 'Runtime.getProperties', {
      objectId,
      ownProperties: true,
    });
    const location = found.internalProperties?.find(({ name }) => name === '[[FunctionLocation]]');
    if (location === undefined) return undefined;
    const { scriptId, lineNumber, columnNumber = 0 } = location.value!.value as Debugger.Location;
    if (!scriptUrls.has(scriptId)) {
      session.on('Debugger.scriptParsed', ({ params }) => scriptUrls.set(params.scriptId, params.url));
      ask(session, 'Debugger.enable', {});
    }
    return placesOf({ stack: frameText(scriptUrls.get(scriptId)!, lineNumber + 1, columnNumber + 1) })[0];
  } finally {
    Reflect.deleteProperty(mainGlobal, Symbol.for(SLOT));
    session.disconnect();
  }
}

/** The line that Node would write into a stack. */
function frameText(url: string, line: number, column: number): string {
  const map = process.sourceMapsEnabled ? findSourceMap(url) : undefined;
  const origin = map?.findOrigin(line, column) as Partial<SourceOrigin> | undefined;
  return `at ${origin?.fileName ?? url}:${origin?.lineNumber ?? line}:${origin?.columnNumber ?? column}`;
}

/** A session with its own thread answers before `post` returns. */
function ask<T>(session: Session, method: string, params: object): T {
  let answer: unknown;
  session.post(method, params, (_, result) => (answer = result));
  return answer as T;
}
