// Gives the largest features a colour, which each keeps from fit to fit and from chart to chart.

const COLOURS = Array.from({ length: 10 }, (_, i) => `c${i}`);

/** The colour of all other features. A colour is a class and a property of theme.css. */
export const REST = "rest";

export class Palette {
  #colours;

  constructor(colours = new Map()) {
    this.#colours = colours;
  }

  /** The palette for these features, largest first. A colour is reused only when none is free. */
  following(features) {
    const largest = features.slice(0, COLOURS.length);
    const colours = new Map([...this.#colours].filter(([feature]) => largest.includes(feature)));
    const given = [...this.#colours.values()];
    const kept = [...colours.values()];
    const free = [
      ...COLOURS.filter((colour) => !given.includes(colour)),
      ...given.filter((colour) => !kept.includes(colour)),
    ];
    for (const feature of largest) {
      if (!colours.has(feature)) colours.set(feature, free.shift());
    }
    return new Palette(colours);
  }

  of(feature) {
    return this.#colours.get(feature) ?? REST;
  }
}
