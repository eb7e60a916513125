/** The lower-case words of a name in any style: createdAt, created_at, "Created at". */
export function nameWords(name: string): string {
  const spaced = name.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, " ");
  return spaced
    .toLowerCase()
    .replace(/[^\p{L}\d#]+/gu, " ")
    .trim();
}

const CALENDAR =
  /^(\w+ )?(date|datetime|timestamp|epoch|datum|fecha)( \w+)?$|^(year|yr|jahr|année|año|ds|unix ?time|(created|updated|recorded) at)$/;
const TIME = /^(time|t|ts|zeit|day|week|month|quarter|period|hour|minute|year month)( \w+)?$/;
const COUNTER =
  /^(#|index|idx|i|n|no|nr|id|row|obs|observation|sample|step|iteration|run|build|frame|seq|position|unnamed 0|index level 0|(row|run|build|line|sample) ?(id|no|num|number|names?|index))$/;

const DURATION =
  /\b(duration|dauer|durée|elapsed|avg|average|mean|median|total|length|pace|lap|split|moving|spent|wait|response|latency|took|runtime|uptime|(run|build|cpu|wall|finish|watch) time|time (on|in|to|per))\b/;
const CLOCK =
  /\b(start|started|end|ended|begin|stop|at|utc|gmt|local|clock|arrival|departure|sunrise|sunset|uhrzeit|heure|hora|ora|tijd)\b/;

/** A name that can hardly mean anything but when a row was observed. */
export function isCalendarName(name: string): boolean {
  return CALENDAR.test(nameWords(name));
}

/** A name that may mean when a row was observed; "time" may also be how long something took. */
export function isTimeName(name: string): boolean {
  return isCalendarName(name) || TIME.test(nameWords(name));
}

export function isCounterName(name: string): boolean {
  return COUNTER.test(nameWords(name));
}

/** A name for how long something took. */
export function isDurationName(name: string): boolean {
  return DURATION.test(nameWords(name));
}

/** A name that can only mean a time of day. */
export function isClockName(name: string): boolean {
  return CLOCK.test(nameWords(name));
}

/** A name under which numbers of the right size count from 1970. */
export function mayNameEpoch(name: string): boolean {
  return isClockName(name) || /time|\b(ts|when|created|unix)\b|^(dt|x|key)$/.test(nameWords(name));
}
