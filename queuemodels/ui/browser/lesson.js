// One lesson: a guess first, and only then the slider and what the model gave for each of its stops.

import { element, setText } from "./dom.js";
import { LineChart } from "./linechart.js";

/** @import {Mount} from "./types.js" */
/** @typedef {{label: string, values: (number | null)[], texts: string[], colour?: string}} Series */

/**
 * @typedef {object} Lesson
 * @property {string} title
 * @property {string} situation
 * @property {string} question
 * @property {string} why
 * @property {string[]} guesses
 * @property {number} right
 * @property {number} asked The stop that the question is about.
 * @property {Series} slider
 * @property {Series[]} lines Those with a colour are charted.
 * @property {string} xTitle
 * @property {string} yTitle
 * @property {(string | null)[]} links To the explorer, for each stop.
 */

/** @param {Lesson} lesson @param {(guess: number) => void} commit */
function guessForm({ question, guesses }, commit) {
  const radios = guesses.map(() =>
    element("input", "", { type: "radio", name: "guess", required: true }),
  );
  const labels = guesses.map((text, at) => element("label", "", {}, [radios[at], text]));
  const choices = element("fieldset", "", {}, [element("legend", "", {}, [question]), ...labels]);
  const button = element("button", "", {}, ["Commit to this guess"]);
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    choices.disabled = true;
    button.remove();
    commit(radios.findIndex((radio) => radio.checked));
  };
  return element("form", "", { onsubmit }, [choices, button]);
}

class Experiment {
  /** @param {Lesson} lesson */
  constructor(lesson) {
    this.lesson = lesson;
    const { slider, lines, asked } = lesson;
    this.slider = element("input", "", { type: "range", max: slider.values.length - 1 });
    Object.assign(this.slider, { value: asked, oninput: this.show, ariaLabel: slider.label });
    this.position = element("b");
    this.readings = lines.map(() => element("dd"));
    const legend = lines.map(({ label, colour }, at) => {
      const entry = element("div", "", {}, [element("dt", "", {}, [label]), this.readings[at]]);
      entry.style.borderColor = colour ?? "transparent";
      return entry;
    });
    this.chart = new LineChart(this.show);
    this.link = element("a", "", { target: "_blank" }, ["Open this in the full explorer"]);
    this.root = element("div", "qm-experiment", {}, [
      element("label", "", {}, [`${slider.label}: `, this.position, this.slider]),
      element("dl", "", { ariaLive: "polite" }, legend),
      this.chart.root,
      this.link,
    ]);
    this.show();
  }

  /** @returns {void} */
  show = () => {
    const { slider, lines, links } = this.lesson;
    const stop = this.slider.valueAsNumber;
    setText(this.position, slider.texts[stop]);
    this.slider.ariaValueText = slider.texts[stop];
    lines.forEach((line, at) => setText(this.readings[at], line.texts[stop]));
    Object.assign(this.link, { href: links[stop] ?? "", hidden: !links[stop] });
    this.drawChart(stop);
  };

  /** @param {number} stop */
  drawChart(stop) {
    const { slider, lines, xTitle, yTitle } = this.lesson;
    const x = slider.values.map(Number);
    const charted = lines.flatMap(({ values, colour }, at) =>
      colour ? [{ x, y: values, colour, isDashed: at > 0 }] : [],
    );
    const top = Math.max(...charted.flatMap(({ y }) => y.map(Number)));
    this.chart.draw(
      { low: Math.min(...x), high: Math.max(...x), title: xTitle },
      { low: 0, high: 1.05 * top || 1, title: yTitle },
      charted,
      charted.flatMap(({ y, colour }) =>
        y[stop] === null ? [] : { x: x[stop], y: y[stop], colour },
      ),
    );
  }
}

/** @param {Mount<Lesson>} mount */
export default function ({ data: lesson, parentElement }) {
  if (parentElement.querySelector(".qm-lesson")) return; // another lesson gets another element
  const waiting = element("p", "qm-experiment qm-waiting", {}, ["The model answers after you do."]);
  const story = element("div", "qm-story", {}, [
    element("h1", "", {}, [lesson.title]),
    element("p", "", {}, [lesson.situation]),
    guessForm(lesson, (guess) => {
      const isRight = guess === lesson.right;
      const said = isRight ? "Right." : `Not so. The model says: ${lesson.guesses[lesson.right]}.`;
      const verdict = element("p", isRight ? "qm-right" : "qm-wrong", { tabIndex: -1 }, [
        element("b", "", {}, [said]),
        ` ${lesson.why}`,
      ]);
      story.append(verdict);
      waiting.replaceWith(new Experiment(lesson).root);
      verdict.focus();
    }),
  ]);
  parentElement.append(element("div", "qm-lesson", {}, [story, waiting]));
}
