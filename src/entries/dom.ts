export { animationFrame } from '../dom/animation-frame.js';
export { controlChecked, controlValue, type ControlOptions } from '../dom/controls.js';
