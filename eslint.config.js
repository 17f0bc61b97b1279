import js from '@eslint/js';
import tseslint from 'typescript-eslint';

/** The folders of ts/, lowest first. A folder may import its own level and those below. */
const LEVELS = [
  ['base'],
  ['engine'],
  ['series'],
  ['input'],
  ['realized', 'learn', 'risk'],
  ['models'],
  ['portfolio', 'live'],
  ['evaluate', 'diagnose'],
  ['studies', 'report'],
  ['cli', 'playground'],
];

const GENERATED = { regex: '/engine/(core|embedded)/', message: 'Only ts/engine loads generated code.' };
const NODE = { regex: '^node:', message: 'Only ts/cli and files named node.ts may use Node modules.' };
const ENTRY = {
  regex: '^(\\.\\./)+(index|learn|node|portfolio|stats)\\.js$',
  message: 'Import the module, not an entry.',
};

const PRIVATE = {
  regex: `^(\\.\\./)+(${LEVELS.flat()
    .filter((folder) => folder !== 'report')
    .join('|')})/`,
  message: 'The playground uses only the public API, and the views of ts/report.',
};

const importRules = LEVELS.flatMap((folders, level) => {
  const higher = LEVELS.slice(level + 1).flat();
  const upward = { regex: `^(\\.\\./)+(${higher.join('|')})/`, message: 'Imports point one way: down.' };
  const shared = higher.length > 0 ? [GENERATED, upward, ENTRY] : [GENERATED];
  const rule = (files, patterns) => ({ files, rules: { 'no-restricted-imports': ['error', { patterns }] } });
  return folders.flatMap((folder) => [
    rule([`ts/${folder}/**`], folder === 'cli' ? shared : [...shared, NODE]),
    rule([`ts/${folder}/**/node.ts`], shared),
  ]);
});

const UNPORTABLE = 'The last bit differs between JavaScript engines: use ts/base/math.ts or the core.';
const TRANSCENDENTAL = 'log log2 log10 log1p exp expm1 pow sin cos tan atan atan2 tanh cbrt hypot random';

export default tseslint.config(
  {
    ignores: [
      'dist',
      'target',
      '.cache',
      'ts/engine/core/*.js',
      'ts/engine/core/operations.ts',
      'ts/*/embedded/*.js',
    ],
  },
  js.configs.recommended,
  tseslint.configs.strict,
  { languageOptions: { globals: { process: 'readonly', console: 'readonly' } } },
  {
    files: ['{ts,scripts,bench}/**/*.ts'],
    languageOptions: { parserOptions: { project: './tsconfig.json' } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
    },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  {
    files: ['ts/**'],
    ignores: ['ts/{report,playground,cli}/**'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...TRANSCENDENTAL.split(' ').map((property) => ({ object: 'Math', property, message: UNPORTABLE })),
      ],
      'no-restricted-syntax': [
        'error',
        { selector: 'BinaryExpression[operator="**"][right.value!=2][left.value!=2]', message: UNPORTABLE },
      ],
    },
  },
  importRules,
  {
    // What the scripts and the benchmarks both need is in scripts/lib.
    files: ['scripts/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: '\\.\\./bench/', message: 'Move it to scripts/lib.' }] },
      ],
    },
  },
  {
    files: ['ts/playground/**'],
    rules: { 'no-restricted-imports': ['error', { patterns: [PRIVATE, NODE] }] },
  },
);
