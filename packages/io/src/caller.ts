import { mainGlobal } from '../../runtime/dist/index.js';

/** The innermost frames of the stack, Node's own among them. Costs several µs, so keep it off common paths. */
export function frames(count: number): NodeJS.CallSite[] {
  const { Error } = mainGlobal;
  const { prepareStackTrace, stackTraceLimit } = Error;
  Error.prepareStackTrace = (_, sites) => sites;
  Error.stackTraceLimit = count;
  const sites = new Error().stack as unknown as NodeJS.CallSite[];
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  return sites;
}

/** Whether one of the innermost frames lies in a file whose name matches. */
export function calledFrom(file: RegExp, depth = 8): boolean {
  return frames(depth).some((frame) => file.test(frame.getFileName() ?? ''));
}
