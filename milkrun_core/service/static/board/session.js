/** What the parts of the board share: the day, what is chosen, and the answer that is on trial. */

import { calls } from "../common/changes.js";
import { call, update } from "../common/http.js";
import { Words } from "../common/words.js";

/** @import {Day, Pair, Plan, Setup} from "../common/types.js" */
/** @typedef {{kind: "customer" | "vehicle" | "other", id: string, drop?: boolean}} Subject */
/** @typedef {"day" | "plan" | "subject" | "time"} Topic */

// Red and amber are missing, because they mean "late" and "tight".
const COLOURS = [
  "#1769aa",
  "#0b8a6a",
  "#8e4a9e",
  "#9a6a1f",
  "#1f97b5",
  "#b8467c",
  "#5c7a1e",
  "#4f56c4",
  "#5f6f7c",
];

export class Session {
  /** @type {Subject | null} */
  subject = null;
  /** The plan that an answer would lead to. @type {Plan | null} */
  preview = null;
  /** While a form wants a position, a click on the map goes to it. @type {((point: Pair) => void) | null} */
  onPick = null;
  #topics = new EventTarget();
  #refreshing = Promise.resolve();

  /** @param {string} id @param {Day} day @param {Setup} setup */
  constructor(id, day, setup) {
    this.id = id;
    this.path = `/board/missions/${id}`;
    this.day = day;
    this.setup = setup;
    this.words = new Words(day, setup.currency);
  }

  /** The plan to draw. */
  get plan() {
    return this.preview ?? this.day;
  }

  /** @param {Topic[]} topics @param {() => void} listener */
  on(topics, listener) {
    for (const topic of topics) this.#topics.addEventListener(topic, listener);
  }

  /** @param {...Topic} topics */
  #tell(...topics) {
    for (const topic of topics) this.#topics.dispatchEvent(new Event(topic));
  }

  /** Fetches what has changed. Calls take turns, so that an old answer never replaces a newer one. */
  refresh() {
    const fetchNews = async () => {
      const old = this.day;
      this.day = await update(this.path, old);
      if (this.day.routes !== old.routes) this.#tell("day", "plan");
      const minute = (/** @type {Day} */ day) => `${day.pace} ${this.words.time(day.now, Math.floor)}`;
      if (minute(old) !== minute(this.day)) this.#tell("time");
    };
    this.#refreshing = this.#refreshing.then(fetchNews, fetchNews);
    return this.#refreshing;
  }

  /** Changes the day as it was at `revision`. @param {string} route @param {object} body @param {number} revision */
  async send(route, body, revision) {
    await call(`/missions/${this.id}/${route}`, body, { headers: { "If-Match": `"${revision}"` } });
  }

  /** @param {Subject | null} subject */
  choose(subject) {
    this.subject = subject;
    this.#tell("subject");
  }

  /** @param {Plan | null} preview */
  show(preview) {
    if (preview === this.preview) return;
    this.preview = preview;
    this.#tell("plan");
  }

  /** @param {string} vehicle */
  colour(vehicle) {
    const index = this.day.fleet.findIndex((each) => each.id === vehicle);
    return COLOURS[(index < 0 ? this.day.fleet.length : index) % COLOURS.length];
  }

  /** The services of the chosen customer in a plan. @param {Plan} plan */
  chosenCalls(plan = this.plan) {
    const id = this.subject?.kind === "customer" ? this.subject.id : null;
    return [...calls(plan.routes).values()].filter((call) => call.stop.id === id);
  }

  /** The vehicles that are chosen, or that serve the chosen customer. */
  chosenVehicles() {
    return this.subject?.kind === "vehicle"
      ? [this.subject.id]
      : this.chosenCalls().map((call) => call.route.vehicle);
  }

  /** Everyone on the books, by id. */
  customers() {
    const served = [...calls(this.day.routes).values()]
      .filter((call) => !call.stop.role)
      .map((call) => call.stop);
    return new Map([...served, ...this.day.unserved].map((site) => [site.id, site]));
  }
}
