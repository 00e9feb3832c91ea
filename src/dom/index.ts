export { animationFrame } from './animation-frame.js';
export { controlChecked, controlValue, type ControlOptions } from './controls.js';
