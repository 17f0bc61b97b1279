/** Names of months and weekdays. They are listed because `Intl` is slow to start and differs between hosts. */

const MONTHS = [
  'january february march april may june july august september october november december',
  'januar februar marz april mai juni juli august september oktober november dezember',
  'janner feber maerz',
  'jan febr mrz',
  'janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre',
  'enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre',
  'janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro',
  'gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre',
  'januari februari maart april mei juni juli augustus september oktober november december',
  'jan feb mrt',
  'januari februari marts april maj juni juli augusti september oktober november desember',
  'januari februari maret april mei juni juli agustus',
  'styczen luty marzec kwiecien maj czerwiec lipiec sierpien wrzesien pazdziernik listopad grudzien',
  'stycznia lutego marca kwietnia maja czerwca lipca sierpnia wrzesnia pazdziernika listopada grudnia',
  'ocak subat mart nisan mayis haziran temmuz agustos eylul ekim kasim aralik',
  'январь февраль март апрель маи июнь июль август сентябрь октябрь ноябрь декабрь',
  'января февраля марта апреля мая июня июля августа сентября октября ноября декабря',
];

const WEEKDAYS = [
  'monday tuesday wednesday thursday friday saturday sunday',
  'montag dienstag mittwoch donnerstag freitag samstag sonntag',
  'lundi mardi mercredi jeudi vendredi samedi dimanche',
  'lunes martes miercoles jueves viernes sabado domingo',
  'segunda terca quarta quinta sexta feira',
  'lunedi martedi mercoledi giovedi venerdi sabato domenica',
  'maandag dinsdag woensdag donderdag vrijdag zaterdag zondag',
].join(' ');

/** Ordinal endings, and the small words of a written date. */
const FILLERS = /^(?:st|nd|rd|th|er|o|de|del|of|the|at|um|r|г|года)$/;

let months: Map<string, number> | undefined;

/** Every name and abbreviation. One that two months share, as `jui`, gets NaN. */
function listMonths(): Map<string, number> {
  const found = new Map<string, number>();
  for (const language of MONTHS) {
    for (const [index, name] of language.split(' ').entries()) {
      for (let length = 3; length <= name.length; length++) {
        const start = name.slice(0, length);
        found.set(start, (found.get(start) ?? index + 1) === index + 1 ? index + 1 : NaN);
      }
    }
  }
  return found;
}

/** The month, from 1 to 12, that a folded word names or abbreviates; otherwise NaN. */
export function monthOf(word: string): number {
  return (months ??= listMonths()).get(word) ?? NaN;
}

/** Whether a folded word may stand in a date and add nothing to it. */
export function isIdleWord(word: string): boolean {
  return FILLERS.test(word) || (word.length >= 2 && ` ${WEEKDAYS}`.includes(` ${word}`));
}
