export type { Argument, Edit, Frame, Plan } from './plan.js';
export { planHooks } from './planner.js';
export { heddlePlugin } from './plugin.js';
export { sourcePath, type SourceFile } from './sites.js';
export { nodeIn, type FunctionNode } from './syntax.js';
