import { createResolver } from '../../dist/lite.js';
import { wiringFor } from './wiring.js';

export default wiringFor(createResolver);
