// The shapes of what Python sends. They are made in ui/explorer/.

/**
 * @template Data
 * @typedef {object} Mount What Streamlit gives a component each time its data change.
 * @property {Data} data
 * @property {HTMLElement} parentElement
 * @property {string} plotlyAddress
 * @property {(name: string, value: unknown) => void} setStateValue
 * @property {(name: string, value: unknown) => void} setTriggerValue
 */

/** @typedef {{kind: string, key?: string, name?: string, value?: unknown}} Message */
/** @typedef {(message: Message) => void} Send */

/** @typedef {{low: number, high: number, step: number}} Track */
/** @typedef {{axes: {values: (number | string)[], places: number[]}[]}} Grid The surface's. */
/** @typedef {number | (number | string)[]} Stop A value of a slider, or a point of a grid. */
/**
 * @typedef {{key: string, track: Track | Grid, factor?: number}} Trial What a drag on a chart
 *   moves. The chart shows its values times `factor`.
 */
/** @typedef {{value: number | null, text: string, note: string}} Reading */
/** @typedef {{kind: string, key: string, label: string, isOn: boolean, help?: string}} Toggle */
/** @typedef {{kind: string, key: string, label: string, value: string, options: string[][]}} Choice */
/**
 * @typedef {{key: string, name: string, label: string, help: string, text: string,
 *   isFixed: boolean}} ListBox
 */

/**
 * @typedef {object} Row
 * @property {string} key
 * @property {string} label
 * @property {string} help
 * @property {string} [group] The distribution that it belongs to.
 * @property {string} [unit]
 * @property {Choice} [units]
 * @property {number | null} [factor]
 * @property {string} [caption] The distribution's family.
 * @property {Track} [track]
 * @property {Reading} [reading]
 * @property {boolean} [isExample]
 * @property {{text: string, choices: string[]}} [problem]
 * @property {Toggle} [toggle]
 * @property {Choice} [choice]
 * @property {Choice} [family]
 * @property {ListBox[]} [lists]
 */
/** @typedef {{title: string, rows: Row[], ticks?: Toggle[], menu?: Choice, hint?: string}} Section */

/**
 * @typedef {{text: string, isProblem: boolean, notes: string[],
 *   headline: {label: string, value: string, unit: string}[]}} Answer
 */
/** @typedef {{title: string, figure: string}} Chart */
/** @typedef {Record<string, object>} Marks New points for traces, by their `meta`. */

/**
 * @typedef {object} Frame The exact answer for one value of one slider.
 * @property {Stop} value
 * @property {Answer} answer
 * @property {Record<string, Reading>} readings
 * @property {Chart | null} [curve]
 * @property {Chart} [surface]
 * @property {Marks} [surfaceMarks] Instead, where the picture is the page's own.
 * @property {Chart[]} [tabCharts]
 * @property {Marks} [profileMarks]
 */

/** @typedef {{key: string, label: string, hint: string, text: string}} SurfaceBox */
/**
 * @typedef {{menus: Record<string, Choice>, toggles: Record<string, Toggle>,
 *   boxes: SurfaceBox[]}} SurfaceControls
 */
/** @typedef {{chart?: Chart, trial?: Trial, status?: string, problem?: string}} SurfaceResource */

/**
 * @typedef {object} Charts
 * @property {Chart | null} curve
 * @property {Choice} picker
 * @property {Toggle} parts
 * @property {Trial | null} trial
 * @property {SurfaceControls | null} surface
 * @property {boolean} isAlone Whether the main chart is the only one, as a day's is.
 * @property {string} touched
 * @property {object} config
 */

/**
 * @typedef {object} Page
 * @property {string} model
 * @property {number} revision
 * @property {string} session
 * @property {Message[]} restoring What a new session needs, besides the address.
 * @property {number} handled
 * @property {Record<string, {name: string, type: string, text: string}>} downloads
 * @property {string} title
 * @property {Choice} presets
 * @property {Section[]} panel
 * @property {{example: string, leaveOut: string, calendar: string}} footnotes
 * @property {Answer} answer
 * @property {string} warning
 * @property {string[]} offers
 * @property {{pinLabel: string, pinHelp: string, canPin: boolean, canReport: boolean}} actions
 * @property {string[]} tabs
 * @property {string} tab
 * @property {Charts | null} charts
 */

/**
 * @typedef {{model: string, revision: number, request: number, resources: any[],
 *   hasMore: boolean}} PrefetchResponse
 */

/**
 * @typedef {object} DragHandler What a slider, the cost curve or the surface reports.
 * @property {(key: string, track: Track | Grid, value: Stop) => void} approach
 * @property {(key: string, track: Track | Grid, value: Stop) => void} move
 * @property {() => void} release
 * @property {() => void} cancel
 */

export {};
