import type { SiteTable } from './sites.js';

/** The key of the shared hooks object. It survives minifiers, so it also tells that a file holds rewritten code. */
export const HOOKS_KEY = 'heddle.hooks.1';

/** A header's property that says that a comment exempted some code, which stays true once comments are stripped. */
export const EXEMPTS = 'exempts';

const INERT =
  '{enter:n,exit:n,start:n,mark:n,guard:n,resume:b,result:b,handler:b,at:b,join:b,imported:b,wait:c,iterate:c,' +
  'standIn:function(s,f){return f()},mock:function(s,m,k){return m[k].apply(m,[].slice.call(arguments,3))}}';

interface HeaderParts {
  name: string;
  table: SiteTable;
  exempts: boolean;
  globalThisIsShadowed: boolean;
}

/**
 * The header is a function declaration, so that it works before the module's body has run. It replaces itself on the
 * first call, which also keeps minifiers from inlining it. It is ES5, and reads no global but `globalThis`.
 */
export function headerSource({ name, table, exempts, globalThisIsShadowed }: HeaderParts): string {
  // As one string, the sites cost the compilers that come next one node, and not five each.
  const sites = `g.JSON.parse('${JSON.stringify(table.sites).replace(/['\\]/g, '\\$&')}')`;
  return (
    `function ${name}(){function n(){}function b(x,y){return y}function c(x,y,z){return z}` +
    `var g=${globalThisIsShadowed ? 'n.constructor("return this")()' : 'globalThis'},k=g.Symbol.for("${HOOKS_KEY}"),` +
    `h={__proto__:g[k]||(g[k]=${INERT}),sources:${JSON.stringify(table.sources)},sites:${sites},table:null` +
    `${exempts ? `,${EXEMPTS}:1` : ''}};${name}=function(){return h};return h}`
  ).replace(/[\u2028\u2029]/g, ' ');
}
