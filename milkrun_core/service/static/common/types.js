/** What the service sends. `python -m tests.service.browser_types` writes this file from its models. */

/** @typedef {[number, number, number, number]} Corners Earliest, typical (twice) and latest. */
/** @typedef {[number, number]} Pair */
/** @typedef {StopView} Stop */
/** @typedef {RouteView} Route */

/**
 * @typedef {object} Heading
 * @property {string} name
 * @property {string} date
 * @property {number} cycle
 * @property {number} now
 * @property {"live" | "held" | "waiting" | "over"} pace
 * @property {TimeScale} clock
 * @property {boolean} earth
 */

/**
 * @typedef {object} BoardDay
 * @property {string} name
 * @property {string} date
 * @property {number} cycle
 * @property {number} now
 * @property {"live" | "held" | "waiting" | "over"} pace
 * @property {TimeScale} clock
 * @property {boolean} earth
 * @property {string} stamp
 * @property {number} revision
 * @property {number} running
 * @property {[number, number] | null} ahead
 * @property {[number, number] | null} clock_change
 * @property {number} cost
 * @property {SiteView[]} bases
 * @property {RouteView[]} routes
 * @property {UnservedView[]} unserved
 * @property {RiskView[]} risks
 * @property {ToRing[]} calls
 * @property {Member[]} fleet
 * @property {HistoryEntry[]} history
 * @property {number | null} just_undone
 * @property {string[]} questions
 * @property {string[]} notes
 * @property {"money" | "time" | "length" | ""} cost_in
 * @property {number | null} km_in_length
 * @property {[string, string][]} places
 */

/**
 * @typedef {object} TrialAnswer
 * @property {HistoryEntry} entry
 * @property {number} revision
 * @property {boolean} proved
 * @property {boolean} today_only
 * @property {string} reason
 * @property {string} warning
 * @property {Offer | null} offer
 * @property {string[]} presumed
 * @property {string[]} unmet
 * @property {HistoryEntry[]} again
 * @property {PlanView} before
 * @property {PlanView} after
 */

/**
 * @typedef {object} BoardSetup
 * @property {StoredDay[]} missions
 * @property {string} today
 * @property {string} currency
 * @property {string | null} tiles
 * @property {string} credit
 * @property {boolean} roads
 */

/**
 * @typedef {object} Progress
 * @property {"planning" | "deciding" | "ready" | "failed"} state
 * @property {number} seconds
 * @property {number | null} time_limit
 * @property {Improvement[]} improvements
 * @property {string | null} message
 */

/**
 * @typedef {object} Typed
 * @property {string} name
 * @property {"number" | "count" | "load" | "duration" | "time" | "past" | "window" | "position"} type
 * @property {string[]} texts
 */

/**
 * @typedef {object} Understood
 * @property {Record<string, number | number[] | [number, number][] | Record<string, number>>} values
 * @property {Query[]} queries
 */

/**
 * @typedef {object} ShownDraft
 * @property {Record<string, any> | null} instance
 * @property {string[]} notes
 * @property {ShownQuestion[]} questions
 * @property {string[]} keys
 * @property {string[]} sheets
 * @property {string} sheet
 * @property {ShownColumn[] | null} columns
 * @property {ShownAssumption[]} assumed
 * @property {string[]} first_rows
 * @property {string[]} left_out
 * @property {string | null} date
 * @property {string[]} faults
 */

/**
 * @typedef {object} Pulse
 * @property {string} name
 * @property {string} date
 * @property {number} cycle
 * @property {number} now
 * @property {"live" | "held" | "waiting" | "over"} pace
 * @property {TimeScale} clock
 * @property {boolean} earth
 * @property {number} revision
 * @property {string} stamp
 * @property {number} instant
 */

/**
 * @typedef {object} Duty
 * @property {string} vehicle
 * @property {SheetLine[]} lines
 * @property {RouteChange[]} changes
 * @property {string} name
 * @property {string} date
 * @property {number} cycle
 * @property {number} now
 * @property {"live" | "held" | "waiting" | "over"} pace
 * @property {TimeScale} clock
 * @property {boolean} earth
 * @property {number} revision
 * @property {string} stamp
 * @property {number} instant
 * @property {number} ahead
 * @property {RouteView[]} routes
 * @property {RouteView[]} first
 */

/**
 * @typedef {object} Sheets
 * @property {string} name
 * @property {string} date
 * @property {number} cycle
 * @property {number} now
 * @property {"live" | "held" | "waiting" | "over"} pace
 * @property {TimeScale} clock
 * @property {boolean} earth
 * @property {number} revision
 * @property {string} stamp
 * @property {number} instant
 * @property {Record<string, string>} links
 * @property {DriverSheet[]} sheets
 * @property {RouteView[]} routes
 * @property {Record<string, any>} printed
 * @property {number} since
 */

/**
 * @typedef {object} TimeScale
 * @property {number} unit
 * @property {number | null} start
 * @property {number} period
 */

/**
 * @typedef {object} SiteView
 * @property {string} id
 * @property {string} name
 * @property {[number, number] | null} point
 * @property {string} [address]
 * @property {string} [phone]
 * @property {string} [note]
 */

/**
 * @typedef {object} RouteView
 * @property {string} vehicle
 * @property {number} depart
 * @property {number[]} [load]
 * @property {StopView[]} stops
 * @property {[number, number, number, number]} return
 * @property {[number, number, number, number]} layover
 * @property {number} [cost]
 * @property {number} [buffer]
 * @property {boolean} [late]
 * @property {boolean} [broken_down]
 * @property {TakenBreak[]} breaks
 * @property {number} [length]
 * @property {number} [duration]
 * @property {number} [slack]
 * @property {string} [binds]
 * @property {boolean} [tracked]
 * @property {number} [returned]
 * @property {SiteView} start
 * @property {SiteView | null} end
 * @property {number} end_visit
 * @property {boolean} [open]
 * @property {number[]} [capacity]
 * @property {number[]} aboard
 * @property {number} [loading]
 * @property {number} [due]
 * @property {number} [hours]
 * @property {number} done
 * @property {("window" | "due" | "break" | "shift" | "max_duration" | "max_driving" | "promise" | "lost" | "failed" | "stranded" | "overdue")[]} [risks]
 */

/**
 * @typedef {object} UnservedView
 * @property {string} id
 * @property {string} name
 * @property {[number, number] | null} point
 * @property {string} [address]
 * @property {string} [phone]
 * @property {string} [note]
 * @property {string} reason
 * @property {boolean} [skipped]
 * @property {[number, number][]} [windows]
 * @property {number} [release]
 * @property {number} [due]
 * @property {number[]} [quantity]
 * @property {number[]} [pickup]
 * @property {[number, number]} [promised]
 * @property {("window" | "due" | "break" | "shift" | "max_duration" | "max_driving" | "promise" | "lost" | "failed" | "stranded" | "overdue")[]} [risks]
 */

/**
 * @typedef {object} RiskView
 * @property {"window" | "due" | "break" | "shift" | "max_duration" | "max_driving" | "promise" | "lost" | "failed" | "stranded" | "overdue"} kind
 * @property {string} [vehicle]
 * @property {string} [customer]
 * @property {number} [stop]
 * @property {number} [limit]
 * @property {number} [by]
 * @property {string} [reason]
 * @property {boolean} [new]
 * @property {string} [name]
 * @property {string} [phone]
 * @property {string} words
 */

/**
 * @typedef {object} ToRing
 * @property {string} customer
 * @property {number | null} expected
 * @property {number | null} rung
 * @property {number | null} told
 * @property {boolean} settled
 */

/**
 * @typedef {object} Member
 * @property {string} id
 * @property {boolean} spare
 * @property {Record<string, any>} terms
 * @property {number[] | null} capacity
 * @property {[number, number] | null} shift
 * @property {string[]} skills
 * @property {number} hourly_cost
 */

/**
 * @typedef {object} HistoryEntry
 * @property {number} at
 * @property {number} cycle
 * @property {string} phrase
 * @property {"absorbed" | "rerouted" | "deferred" | "rejected" | "degraded"} outcome
 * @property {boolean} fact
 * @property {"in force" | "taken back" | "undone"} state
 * @property {boolean} again
 * @property {number} risks
 * @property {string[]} taken_from
 * @property {boolean} reported_late
 * @property {boolean} no_effect
 * @property {string | null} report
 * @property {number | null} redo
 * @property {Record<string, any>} event
 */

/**
 * @typedef {object} Offer
 * @property {[number, number]} window
 * @property {string} vehicle
 * @property {number} extra_cost
 * @property {boolean} [from_next_cycle]
 */

/**
 * @typedef {object} PlanView
 * @property {number} cycle
 * @property {number} now
 * @property {number} cost
 * @property {SiteView[]} bases
 * @property {RouteView[]} routes
 * @property {UnservedView[]} unserved
 * @property {RiskView[]} risks
 */

/**
 * @typedef {object} StoredDay
 * @property {string} id
 * @property {string} name
 * @property {number} customers
 * @property {string} date
 */

/**
 * @typedef {object} Improvement
 * @property {number} seconds
 * @property {number} cost
 * @property {number} unserved
 */

/**
 * @typedef {object} Query
 * @property {string} name
 * @property {string} words
 * @property {string[][]} choices
 */

/**
 * @typedef {object} ShownQuestion
 * @property {string} key
 * @property {string} text
 * @property {ShownAnswer[]} answers
 */

/**
 * @typedef {object} ShownColumn
 * @property {string} title
 * @property {string} example
 * @property {string} key
 * @property {string} why
 * @property {string} label
 */

/**
 * @typedef {object} ShownAssumption
 * @property {string} key
 * @property {any} value
 * @property {string} why
 */

/**
 * @typedef {object} SheetLine
 * @property {"departure" | "stop" | "pass" | "reload" | "break" | "return" | "breakdown"} kind
 * @property {number | null} number
 * @property {string} action
 * @property {SiteView | null} site
 * @property {Target | null} target
 * @property {"open" | "presumed" | "reported" | "failed"} state
 * @property {string} status
 * @property {string} when
 * @property {string} window
 * @property {string} due
 * @property {string} task
 * @property {string[]} warnings
 * @property {string[]} notes
 * @property {string} mark
 */

/**
 * @typedef {object} RouteChange
 * @property {"departure" | "stop" | "break" | "return" | "removed"} about
 * @property {number | null} index
 * @property {string} name
 * @property {string} words
 */

/**
 * @typedef {object} DriverSheet
 * @property {string} vehicle
 * @property {SheetLine[]} lines
 * @property {RouteChange[]} changes
 */

/**
 * @typedef {object} StopView
 * @property {string} id
 * @property {string} name
 * @property {[number, number] | null} point
 * @property {string} [address]
 * @property {string} [phone]
 * @property {string} [note]
 * @property {boolean} [pass]
 * @property {boolean} [reload]
 * @property {boolean} [drop]
 * @property {string} [fetch_from]
 * @property {string | [number, number]} [place]
 * @property {[number, number]} [window]
 * @property {number[]} [quantity]
 * @property {number[]} [pickup]
 * @property {number[]} [load]
 * @property {[number, number, number, number]} arrive
 * @property {[number, number, number, number]} wait
 * @property {[number, number, number, number]} start
 * @property {[number, number, number, number]} leave
 * @property {number} [buffer]
 * @property {boolean} [late]
 * @property {boolean} [within_grace]
 * @property {number} [waits_until]
 * @property {number} [reported]
 * @property {number} [arrived]
 * @property {string} [failed]
 * @property {boolean} [presumed]
 * @property {"" | "far end" | "fetch"} role
 * @property {number} visit
 * @property {[number, number][]} [windows]
 * @property {number} [release]
 * @property {number} [due]
 * @property {[number, number]} [promised]
 * @property {[number, number]} [likely]
 * @property {number[]} aboard
 * @property {boolean} pinned
 * @property {("window" | "due" | "break" | "shift" | "max_duration" | "max_driving" | "promise" | "lost" | "failed" | "stranded" | "overdue")[]} [risks]
 * @property {"open" | "presumed" | "reported" | "failed"} state
 */

/**
 * @typedef {object} TakenBreak
 * @property {number} break
 * @property {number} leg
 * @property {[number, number, number, number]} start
 * @property {number} duration
 * @property {[number, number]} window
 * @property {boolean} [late]
 */

/**
 * @typedef {object} ShownAnswer
 * @property {string} label
 * @property {Record<string, any>} changes
 */

/**
 * @typedef {object} Target
 * @property {string} stop
 * @property {boolean} drop
 * @property {number} visit
 */

export {};
