// What the server sends to Watch. Every list of numbers has one for each event.

/**
 * @typedef {object} Place
 * @property {string} label
 * @property {"line" | "stations" | "servers" | "age"} shape
 * @property {(number | null)[]} values
 * @property {number} size
 * @property {[string, number][]} marks
 * @property {[string, number[]][]} losses
 */

/**
 * @typedef {object} Lane
 * @property {string} label
 * @property {string} policy
 * @property {string} colour
 * @property {number | null} exact The long-run cost; null where it has no bound.
 * @property {boolean} breaksLimits
 * @property {number[]} times
 * @property {number[]} states
 * @property {{label: string, colour: string}[]} stateLooks
 * @property {Place[]} places
 * @property {number[]} bill What has been spent, up to and including the event.
 * @property {number[]} billedTime What the bill is divided by, in the unit that costs are shown in.
 * @property {[string, number[]][]} charges The parts of the bill that fall due at the event itself.
 */

/**
 * @typedef {object} Stretch
 * @property {string} inputs Changes with the scenario.
 * @property {number} seed
 * @property {number} start
 * @property {number} end
 * @property {Lane[]} lanes
 * @property {number} pace Simulated time in a second, at normal speed.
 * @property {number} longRun
 * @property {number} lastTime
 * @property {{times: string, cost: string, currency: string, bill: string}} words
 * @property {string} problem Why a request was answered with the first stretch instead.
 * @property {number} request The request that this answers.
 */

export {};
