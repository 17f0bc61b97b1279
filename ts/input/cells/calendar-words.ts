/** Names of months and weekdays. They are listed because `Intl` is slow to start and differs between hosts. */

const MONTHS = [
  'jan feb mar apr may jun jul aug sep oct nov dec',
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
const FILLERS = 'st nd rd th er o de del of the at um r г года';

/** East Asian words of a date and a time, and what stands for them. */
export const ASIAN_WORDS: [words: string, plain: string][] = [
  ['上午|午前|오전', ' am '],
  ['下午|午後|오후', ' pm '],
  ['年|月|日|년|월|일', ' '],
];

let months: Map<string, number> | undefined;
let fillers: Set<string> | undefined;

/**
 * The month, from 1 to 12, of each folded name and abbreviation. One that two months share, as `jui`, has 0.
 * The English ones of three letters come first, since the core searches in this order.
 */
export function monthNames(): Map<string, number> {
  if (months) return months;
  const found = new Map<string, number>();
  const add = (name: string, index: number): void => {
    for (let length = 3; length <= name.length; length++) {
      const word = name.slice(0, length);
      found.set(word, (found.get(word) ?? index + 1) === index + 1 ? index + 1 : 0);
    }
  };
  for (const language of MONTHS) language.split(' ').forEach(add);
  return (months = found);
}

/** The folded words that may stand in a date and add nothing to it. */
export function fillerWords(): Set<string> {
  if (fillers) return fillers;
  fillers = new Set(FILLERS.split(' '));
  for (const day of WEEKDAYS.split(' '))
    for (let length = 2; length <= day.length; length++) fillers.add(day.slice(0, length));
  return fillers;
}
