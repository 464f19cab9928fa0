// Two texts side by side, and between them a map that joins each chunk to its twin.
/* global OTHER, Pane, TextMap, byId */
/* exported TextView */
"use strict";

class TextView {
  /**
   * @param {Source[]} sources
   * @param {Link[]} links
   * @param {(link: Link) => void} onPick
   */
  constructor(sources, links, onPick) {
    this.links = links;
    this.onPick = onPick;
    /** @type {Link | null} */
    this.current = null;
    this.panes = ["file-pane", "other-pane"].map((id, side) => new Pane(byId(id), side, sources[side].bytes, links));
    for (const pane of this.panes) {
      pane.root.onscroll = () => this.drawOverlay();
      pane.root.onclick = (event) => {
        if (String(getSelection()) === "") this.followFrom(pane, pane.offsetOf(event.target));
      };
    }
    this.map = new TextMap(sources, links, (side, offset) => {
      this.panes[side].scrollTo(offset);
      this.followFrom(this.panes[side], offset);
    });
  }

  /**
   * Brings the twin of the text at `offset` level with it. Asking again goes on to its next twin.
   * @param {Pane} pane
   * @param {number} offset
   */
  followFrom(pane, offset) {
    const here = this.links.filter(({ sides }) =>
      pane.characterStart(sides[pane.side].begin) <= offset && offset < pane.characterStart(sides[pane.side].end));
    const link = here[(here.findIndex((one) => one === this.current) + 1) % here.length];
    if (!link) return;
    const twinPane = this.panes[OTHER - pane.side];
    const [own, twin] = [link.sides[pane.side], link.sides[twinPane.side]];
    const share = (offset - own.begin) / (own.end - own.begin);
    twinPane.scrollTo(twin.begin + Math.round(share * (twin.end - twin.begin)), Math.max(0, pane.heightOf(offset)));
    this.onPick(link);
  }

  /** @param {Link} link */
  describe(link) {
    return this.panes.map((pane) => pane.describe(link.sides[pane.side]));
  }

  /** @param {Link} link */
  select(link) {
    this.current = link;
    for (const pane of this.panes) pane.select(link.sides[pane.side]);
    this.drawOverlay();
  }

  /** @param {Link} link */
  reveal(link) {
    for (const pane of this.panes) pane.scrollTo(link.sides[pane.side].begin);
  }

  draw() {
    this.map.draw();
    this.drawOverlay();
  }

  drawOverlay() {
    this.map.drawOverlay(this.panes.map((pane) => pane.inView()), this.current);
  }
}
