import { createResolver } from '../../dist/index.node.js';
import { wiringFor } from './wiring.js';

export default wiringFor(createResolver);
