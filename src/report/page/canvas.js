/* exported Surface */
"use strict";

// A cleared canvas, measured in CSS pixels and coloured from the style sheet.
class Surface {
  /** @param {HTMLElement} node */
  constructor(node) {
    const canvas = /** @type {HTMLCanvasElement} */ (node);
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    canvas.width = this.width * devicePixelRatio;
    canvas.height = this.height * devicePixelRatio;
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.style = getComputedStyle(canvas);
    this.pen.font = `12px ${this.style.fontFamily}`;
    this.variable = "";
  }

  /** @param {string} variable */
  use(variable) {
    if (variable !== this.variable) this.pen.fillStyle = this.pen.strokeStyle = this.style.getPropertyValue(variable);
    this.variable = variable;
  }

  /** @param {...number[]} points */
  trace(...points) {
    this.pen.beginPath();
    for (const [x, y] of points) this.pen.lineTo(x, y);
  }
}
