/** The entry of a worker process. */
import { startLoaderThread } from '../loader-thread.js';

startLoaderThread();
require('./serve.js');
