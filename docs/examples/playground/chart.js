const SPAN = 15_000;
const MARGIN = { left: 26, top: 8, bottom: 22 };

/** Draws the queue as an area, demand as a line, and a mark beneath them for each drop. */
export class Chart {
  samples = [];

  constructor(canvas) {
    this.canvas = canvas;
  }

  add(sample) {
    const time = performance.now();
    const drops = sample.dropped - (this.samples.at(-1)?.dropped ?? 0);
    this.samples = [...this.samples.filter((old) => time - old.time < SPAN), { ...sample, drops, time }];
    this.draw(time);
  }

  draw(now) {
    const { canvas, samples } = this;
    const { clientWidth: width, clientHeight: height } = canvas;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const pen = canvas.getContext('2d');
    pen.scale(devicePixelRatio, devicePixelRatio);

    const highest = Math.max(30, ...samples.map(({ queued, demand }) => Math.max(queued, demand)));
    const step = Math.ceil(highest / 30) * 10;
    const x = (time) => width - ((now - time) / SPAN) * (width - MARGIN.left);
    const y = (count) => MARGIN.top + (1 - count / (3 * step)) * (height - MARGIN.top - MARGIN.bottom);

    function inColourOf(selector, alpha, paint) {
      pen.fillStyle = pen.strokeStyle = getComputedStyle(document.querySelector(selector)).color;
      pen.globalAlpha = alpha;
      paint();
    }

    function trace(key) {
      pen.beginPath();
      for (const sample of samples) pen.lineTo(x(sample.time), y(sample[key]));
      pen.stroke();
    }

    pen.font = '11px system-ui, sans-serif';
    pen.textAlign = 'right';
    pen.lineWidth = 1.5;
    pen.lineJoin = 'round';
    for (let count = 0; count <= 3 * step; count += step) {
      inColourOf('dt', 1, () => pen.fillText(count, MARGIN.left - 6, y(count) + 4));
      inColourOf('dt', 0.2, () => pen.fillRect(MARGIN.left, y(count), width, 1));
    }
    inColourOf('.queued', 1, () => trace('queued'));
    inColourOf('.queued', 0.15, () => {
      pen.lineTo(x(now), y(0));
      pen.lineTo(x(samples[0].time), y(0));
      pen.fill();
    });
    inColourOf('.demand', 1, () => trace('demand'));
    inColourOf('.dropped', 1, () => {
      for (const { time, drops } of samples) if (drops > 0) pen.fillRect(x(time) - 1.5, y(0) + 7, 1.5, 12);
    });
  }
}
