/** What the parts of the board share: the day, what is chosen, and the answer that is on trial. */

import { calls } from "../common/changes.js";
import { call, deadline } from "../common/http.js";
import { Words } from "../common/words.js";
import { isCall } from "./stops.js";

/** @import {BoardDay, Pair, PlanView, BoardSetup} from "../common/types.js" */
/** @typedef {Pick<PlanView, "bases" | "routes" | "unserved">} Plan */
/** @typedef {{kind: "customer" | "vehicle" | "other" | "history", id: string, drop?: boolean}} Subject */
/** @typedef {"day" | "plan" | "subject"} Topic */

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

  /** @param {string} id @param {BoardDay} day @param {BoardSetup} setup */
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

  /** Fetches the day if it has changed. Calls take turns, so that an old answer never replaces a newer one. */
  refresh() {
    const fetchNews = async () => {
      const { stamp, pace, cycle } = this.day;
      const query = new URLSearchParams({ stamp, ...(pace === "over" && { round: `${cycle}` }) });
      /** @type {BoardDay | null} */
      const news = await call(`${this.path}?${query}`, undefined, { signal: deadline(30) });
      if (!news) return;
      // A board that has run on into another round must open there again when it is reloaded.
      if (news.cycle !== cycle) history.replaceState(null, "", `#${this.id}/today`);
      this.day = news;
      this.#tell("day", "plan");
    };
    this.#refreshing = this.#refreshing.then(fetchNews, fetchNews);
    return this.#refreshing;
  }

  /** Undoes the decision that was the last at `revision`. @param {number} revision */
  async undo(revision) {
    await call(`/missions/${this.id}/undo`, {}, { headers: { "If-Match": `"${revision}"` } });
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

  /** Every call at a customer, those at which nothing was delivered too. @param {string} id */
  visitsTo(id) {
    return this.day.routes.flatMap((route) =>
      route.stops.flatMap((stop, index) =>
        stop.id === id && isCall(stop) && !stop.reload ? [{ stop, route, index }] : [],
      ),
    );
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
      .map((call) => call.stop)
      .sort((one, other) => Number(!one.role) - Number(!other.role)); // A customer's own door comes last, and stays.
    return new Map([...served, ...this.day.unserved].map((site) => [site.id, site]));
  }
}
