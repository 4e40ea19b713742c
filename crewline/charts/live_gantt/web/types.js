/**
 * What `data.py` sends, and what the chart keeps in the browser.
 *
 * A time is minutes on the site's clock since 1970 where the project has a start date, and periods otherwise.
 *
 * @typedef {[number, number]} Span
 *
 * @typedef {object} Row An activity, or a group of them.
 * @property {string} id
 * @property {string} name
 * @property {number} start
 * @property {number} finish
 * @property {number} duration In periods.
 * @property {"critical" | "shared" | "late" | "spanning" | "group"} [look]
 * @property {Span[]} [parts] Where the work that is left is not simply from start to finish.
 * @property {number} [group] Index in `groups`.
 * @property {number} [calendar] Index in `calendars`. The project's, 0, is left out.
 * @property {[number, number][]} [needs] Index in `resources`, and the amount.
 * @property {number} [float] In periods. Negative where a date is missed.
 * @property {number} [shared] The periods that it could slip alone, where it has no float of its own.
 * @property {number} [lateFinish] Where the float ends.
 * @property {number} [phantomFinish] Where the logic alone would let it end.
 * @property {number} [driver] Index of the row that holds its start.
 * @property {number} [earliest] The imposed start.
 * @property {number} [latest] The imposed finish.
 * @property {[number, string][]} [constraints] A desktop tool's dates, each with its kind, such as "start by".
 * @property {boolean} [pinned]
 * @property {"done" | "running"} [state]
 * @property {Span} [done]
 * @property {number} [remaining] In periods, for running work.
 * @property {Span} [baseline]
 * @property {Span} [band] Where its finish is likely to fall.
 * @property {string} [mode]
 *
 * @typedef {[from: number, to: number, type: string, isResource: number, isCritical: number]} Link
 *
 * @typedef {object} Resource
 * @property {string} name
 * @property {[number, number][]} levels Times and levels. Empty where there is no limit.
 *
 * @typedef {object} Data
 * @property {string} name
 * @property {boolean} dated
 * @property {string} unit "days", "hours" or "weeks".
 * @property {Span} hours The first and the last minute of the day in which anyone works.
 * @property {{name: string, period: number, edges: number[]}[]} calendars The working time in a period, and
 *   when work begins and ends, by turns.
 * @property {Row[]} rows
 * @property {{name: string, parent: number | null}[]} groups Parents come first.
 * @property {Link[]} links
 * @property {Resource[]} resources Those that hold up the most work come first.
 * @property {number} start
 * @property {number} finish
 * @property {number | null} replan
 * @property {number | null} due The target for the whole project.
 * @property {number | null} baselineFinish
 * @property {{baseline: string, band: string}} names
 * @property {Record<string, string>} colours
 *
 * @typedef {object} Note What came of the last edit.
 * @property {string} id
 * @property {"gain" | "loss" | "same" | "refused" | "working"} tone
 * @property {string} title
 * @property {string} text
 *
 * @typedef {object} Live What changes while the plan stays the same.
 * @property {boolean} [editable]
 * @property {boolean} [fill] Whether to reach down to the window's lower edge.
 * @property {Record<string, string>} [whys] By activity id.
 * @property {string | null} [received] The ticket of the last edit that reached the server.
 * @property {Note | null} [note]
 * @property {string[]} [histograms] The resources to show at first.
 *
 * @typedef {object} Line A row in the outline.
 * @property {string} key "a" and an activity's id, or "g" and a group's path.
 * @property {Row} row
 * @property {number} index In `rows`; -1 for a group.
 * @property {number} depth
 * @property {Line[]} [children]
 *
 * @typedef {object} View What the user has chosen. It outlives the data.
 * @property {Span} range
 * @property {boolean} fitted Whether the range should follow the plan.
 * @property {number | null} gridWidth
 * @property {number} scroll
 * @property {Set<string>} folded
 * @property {boolean} outline
 * @property {string | null} selected A line's key.
 * @property {{column: string, sign: number} | null} sort
 * @property {string} search
 * @property {boolean} critical
 * @property {boolean} soon
 * @property {string} resource
 * @property {string} links "critical", "all" or "none".
 * @property {string[]} histograms
 * @property {boolean} isSettled Whether the histograms stay, whatever plan comes.
 * @property {{resource: string, from: number | null, to: number | null} | null} stretch
 *
 * @typedef {object} Scene All that drawing needs, on screen or on paper.
 * @property {Data} data
 * @property {View} view
 * @property {Line[]} lines
 * @property {Int32Array} places For each row its line, or -1.
 * @property {Set<number>} chain The selected row, and the rows that hold it.
 * @property {number} selected Index in `rows`, or -1.
 * @property {import("./time.js").Scale} scale
 * @property {number} gridWidth
 * @property {string} ink The colour of text.
 *
 * @typedef {{kind: string} & Record<string, string | number | null>} Edit See `crewline/work/chart_edits.py`.
 * @typedef {{edit?: (edit: Edit) => void, select?: (id: string | null) => void}} Host
 */
export {};
