/** Times, quantities and costs as a dispatcher says them. */

/** @import {Corners, BoardDay, Heading, Pair, StopView} from "./types.js" */

const DAY = 86400;

/** @param {number} value @param {number} digits */
export const figure = (value, digits = 2) => value.toLocaleString("en", { maximumFractionDigits: digits });

/** @param {number} number @param {string} noun */
export const count = (number, noun) => `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;

/** @param {string} text */
export const sentence = (text) => text && `${text[0].toUpperCase()}${text.slice(1)}.`;

/** @param {Corners} time */
export const typical = (time) => (time[1] + time[2]) / 2;

/** @param {string} date Such as 2026-03-31. */
export const dayName = (date) =>
  new Date(`${date}T12:00`).toLocaleDateString("en-GB", { dateStyle: "full" }).replace(",", "");

/** What a vehicle does at a stop, such as "deliver 6, collect 2". @param {Partial<StopView>} stop */
export function task(stop) {
  const say = (/** @type {string} */ verb, /** @type {number[] | undefined} */ load) =>
    load?.some(Boolean) ? [`${verb} ${load.map((amount) => figure(amount)).join(" / ")}`] : [];
  if (stop.pass) return stop.reported === undefined ? "drive past" : "no order to serve";
  if (stop.reload) return say("reload to", stop.load)[0] ?? "call at the depot";
  return [
    ...say(stop.role === "far end" ? "put down" : "deliver", stop.quantity),
    ...say("collect", stop.pickup),
  ].join(", ");
}

export class Words {
  /** @param {Heading & Partial<Pick<BoardDay, "cost_in" | "km_in_length">>} day @param {string} currency */
  constructor(day, currency = "") {
    this.clock = day.clock;
    this.costIn = day.cost_in;
    this.kmInLength = day.km_in_length;
    this.currency = currency;
    /** One minute, in the mission's unit. */
    this.minute = 60 / day.clock.unit;
  }

  /** @param {number} time @param {(value: number) => number} round */
  time(time, round = Math.round) {
    const { start, unit } = this.clock;
    if (start === null) return `${round(time * 10) / 10}`;
    const sinceMidnight = round(Number(((start + time * unit) / 60).toFixed(6)));
    const minutes = ((sinceMidnight % 1440) + 1440) % 1440; // Before the first cycle, times are below zero.
    const two = (/** @type {number} */ part) => String(Math.floor(part)).padStart(2, "0");
    return `${two(minutes / 60)}:${two(minutes % 60)}`;
  }

  /** From the earliest to the latest, rounded outwards. @param {number[]} times */
  range(times) {
    const ends = [this.time(Math.min(...times), Math.floor), this.time(Math.max(...times), Math.ceil)];
    return [...new Set(ends)].join("–");
  }

  /** @param {Pair | undefined} window */
  window(window) {
    const always = !window || (window[0] <= 0 && window[1] >= this.clock.period);
    return always ? "any time" : window.map((end) => this.time(end)).join("–");
  }

  /** @param {number} duration @param {(value: number) => number} round */
  span(duration, round = Math.round) {
    const seconds = Number((Math.abs(duration) * this.clock.unit).toFixed(3));
    const minutes = round(seconds / 60);
    if (seconds && seconds < 60) return `${Math.ceil(seconds)} s`;
    return minutes < 60
      ? `${minutes} min`
      : `${Math.floor(minutes / 60)} h${minutes % 60 ? ` ${minutes % 60} min` : ""}`;
  }

  /** The date at a time of a cycle, if that is not the `date` on which the cycle begins. @param {string} date @param {number} time */
  otherDate(date, time) {
    const { start, unit } = this.clock;
    const days = Math.floor(((start ?? 0) + time * unit) / DAY);
    if (start === null || days === 0) return "";
    const then = new Date(Date.parse(date) + days * DAY * 1000);
    return then
      .toLocaleDateString("en-GB", { weekday: "short", day: "numeric", month: "short", timeZone: "UTC" })
      .replace(",", "");
  }

  /** @param {number} cost @param {string} of What follows a cost that is a time. */
  cost(cost, of = " of driving") {
    const amount = Math.abs(cost).toLocaleString("en", {
      minimumFractionDigits: 2,
      maximumFractionDigits: 2,
    });
    if (this.costIn === "length") return `${figure(Math.abs(cost) * (this.kmInLength ?? 1), 1)} km`;
    if (this.costIn === "time") return this.span(cost) + of;
    return this.costIn === "money" && this.currency ? `${this.currency}${amount}` : `${amount} in cost`;
  }

  /** A change of cost. @param {number} change @param {string} [of] */
  price(change, of) {
    return Math.abs(change) < 0.005 ? "no extra cost" : `${change > 0 ? "+" : "−"}${this.cost(change, of)}`;
  }

  /** The length of some routes, where it is known in km. @param {readonly {length?: number, stops: unknown[]}[]} routes */
  km(routes) {
    if (!this.kmInLength || routes.some((route) => route.stops.length && route.length === undefined))
      return null;
    return this.kmInLength * routes.reduce((sum, route) => sum + (route.length ?? 0), 0);
  }
}
