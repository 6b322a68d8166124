/** The entry of a worker process. */
import { startLoaderThread } from '../loader-thread.js';

startLoaderThread();
(require('../../../rewriter/dist/index.js') as typeof import('../../../rewriter/dist/index.js')).speedUpOwnCode();
require('./serve.js');
