/** The flags that `realized` and `live` share. */
import type { Command } from 'commander';
import { toNumber, withDialectFlags } from './flags.js';

export function withMeasureFlags(command: Command): Command {
  return command
    .option('--sample <step>', 'tick, or a step from 10ms up (default: 5m)')
    .option('--period <length>', '1d, or a part of a day such as 1h (default: 1d)')
    .option('--tz <zone>', 'the zone of days and sessions (default: UTC)')
    .option('--day-end <time>', 'when a day ends, as 17:00 (default: midnight)')
    .option('--session <hours>', 'trading hours, as 09:30-16:00')
    .option('--max-gap <length>', 'a longer silence is a closure (default: 4h)')
    .option('--max-disorder <length>', 'how far time may go back (default: 1m)')
    .option('--spike <share>', 'the least move of a lone spike; 0 keeps them all (default: 0.02)', toNumber);
}

export function withTickFlags(command: Command): Command {
  return withDialectFlags(command.optionsGroup('Where a file cannot speak for itself:'))
    .option('--input-tz <zone>', 'the zone of stamps that name none (default: UTC)')
    .option('--separator <mark>', 'one mark, or tab')
    .option('--time-column <column>', 'a name, or a number from 1; two for a date and a time, as 1,2')
    .option('--price-column <column>', 'the price of trades, or the close of bars')
    .option('--bid-column <column>', 'the bid of quotes')
    .option('--ask-column <column>', 'the ask of quotes')
    .option('--symbol-column <column>', 'the symbol')
    .option('--epoch-unit <unit>', 's, ms, us or ns')
    .option('--bar <length>', 'the lines are bars of this length')
    .option('--bar-stamp <end>', 'start or end: what the stamp of a bar gives (default: start)')
    .option('--date <date>', "the day of ticks that have only a time of day (default: from the file's name)")
    .option('--hour <time>', 'when a .bi5 file starts, as 2019-02-04T00:00')
    .option(
      '--price-scale <n>',
      'points in one unit of price, in a .bi5 file or one of order events',
      toNumber,
    )
    .option('--name <path>', 'a name for standard input, from which it may take its day or hour');
}
