/** The shapes of what the service sends. `board/picture.py` writes them. */

/** @typedef {[number, number, number, number]} Corners Earliest, typical (twice) and latest. */
/** @typedef {[number, number]} Pair */

/**
 * @typedef {object} Site
 * @property {string} id
 * @property {string} name
 * @property {Pair | null} [point] Latitude and longitude, or x and y.
 * @property {string} [note]
 * @property {string} [phone]
 * @property {string} [address]
 */

/**
 * @typedef {object} Visit
 * @property {"" | "far end" | "fetch"} role A shipment has a far end, and goods are fetched from a broken vehicle.
 * @property {Corners} arrive
 * @property {Corners} start
 * @property {Corners} leave
 * @property {Pair} [window]
 * @property {number[]} [quantity]
 * @property {number[]} [pickup]
 * @property {number[]} [load]
 * @property {number} [buffer]
 * @property {boolean} [late]
 * @property {boolean} [within_grace]
 * @property {boolean} [pass]
 * @property {boolean} [reload]
 * @property {boolean} [drop]
 * @property {boolean} [pinned]
 */

/** @typedef {Site & Visit} Stop */
/** @typedef {Site & {reason: string, skipped?: boolean}} Unserved */

/**
 * @typedef {object} Route
 * @property {string} vehicle
 * @property {number} depart
 * @property {Corners} return
 * @property {Stop[]} stops
 * @property {Site} start
 * @property {Site | null} end
 * @property {{leg: number, start: Corners, duration: number}[]} breaks
 * @property {number} done How many of its stops the driver has reported.
 * @property {number} [cost]
 * @property {number} [length]
 * @property {number} [buffer]
 * @property {boolean} [late]
 * @property {boolean} [broken_down]
 */

/** @typedef {{cost: number, bases: Site[], routes: Route[], unserved: Unserved[]}} Plan */
/** @typedef {{window: Pair, vehicle: string, extra_cost: number, from_next_cycle?: boolean}} Offer */

/**
 * @typedef {object} Heading
 * @property {string} name
 * @property {string} date
 * @property {number} cycle
 * @property {number} now
 * @property {"live" | "held" | "waiting"} pace
 * @property {{unit: number, start: number | null, period: number}} clock
 * @property {boolean} earth
 * @property {number} revision
 */

/**
 * @typedef {object} Entry A decision.
 * @property {number} at
 * @property {number} cycle
 * @property {string} kind
 * @property {string} phrase
 * @property {"absorbed" | "rerouted" | "deferred" | "rejected" | "degraded"} outcome
 * @property {boolean} proved
 * @property {string} reason
 * @property {boolean} reportedLate
 * @property {number} toRing How many customers it makes late.
 * @property {string | null} warning
 */

/**
 * @typedef {object} Books
 * @property {{id: string, capacity: number[] | null}[]} fleet
 * @property {Entry[]} history
 * @property {"money" | "time" | "metres" | ""} costIn
 * @property {number | null} kmInLength The km in one unit of length, unless that is unknown or the cost says it.
 * @property {string[]} places
 */

/** @typedef {Heading & Books & Plan} Day */
/** @typedef {Entry & {revision: number, offer: Offer | null, before: Plan, after: Plan}} Answer */
/** @typedef {{kind: string} & Record<string, any>} DayEvent */

/**
 * @typedef {object} Setup
 * @property {{id: string, name: string, customers: number, date: string}[]} missions
 * @property {string} currency
 * @property {string | null} tiles
 * @property {string} credit
 * @property {boolean} roads
 */

export {};
