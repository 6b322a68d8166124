#!/usr/bin/env node
import { startLoaderThread } from './loader-thread.js';

const words = process.argv.slice(2);
const loadsTestsHere = ['test', 'replay', 'list'].includes(words[0]) && !words.includes('--parallel');
if (loadsTestsHere) startLoaderThread();
(require('../../rewriter/dist/index.js') as typeof import('../../rewriter/dist/index.js')).speedUpOwnCode();

const { main } = require('./cli/main.js') as typeof import('./cli/main.js');
void main(words);
