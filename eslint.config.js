import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// A folder of the core imports only from those after it.
const CORE_FOLDERS = [
  ...[
    'app',
    'admin',
    'pages',
    'webhooks',
    'links',
    'mfa',
    'auth',
    'sessions',
    'users',
    'passwords',
    'mail',
    'tenants',
  ],
  ...['messages', 'audit', 'http', 'limits', 'tickets', 'keys', 'store'],
];

// Which of our packages each may import, by their public entries.
const PACKAGES = {
  'packages/admin': [],
  'packages/sdk': [],
  'packages/core': ['admin'],
  'packages/client': ['sdk'],
  'packages/migrate': ['admin'],
  'packages/console': ['core', 'client', 'admin', 'migrate'],
  'packages/testing': ['core', 'sdk'],
  'plugins/*': ['core', 'client'],
};

function imports(files, allowed, more = []) {
  const others = {
    regex: `^@soglia/(?!(${allowed.join('|')})$)`,
    message: `Of our packages, only these may be imported here: ${allowed.join(', ') || 'none'}.`,
  };
  const byPath = { regex: '^\\..*/(src|dist)/', message: 'Import a package by its name.' };
  return {
    files,
    rules: { 'no-restricted-imports': ['error', { patterns: [others, byPath, ...more] }] },
  };
}

function above(folders) {
  const regex = `^(\\./|(\\.\\./)+)(${folders.join('|')})/`;
  return [
    { regex, message: 'That folder is above this one. Declare an interface for it to supply.' },
  ];
}

export default defineConfig(
  { ignores: ['**/dist', '**/.soglia', 'coverage', '.nx'] },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { files: ['**/*.{ts,tsx}'], extends: [tseslint.configs.recommended] },
  { files: ['**/test/**'], languageOptions: { globals: globals.jest } },
  {
    files: ['{packages,plugins}/*/src/**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: {
      parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname },
    },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-non-null-assertion': 'error',
    },
  },
  {
    files: ['**/*.{ts,tsx}'],
    rules: {
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['packages/core/src/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: 'AssignmentExpression[left.type="MemberExpression"] > :function.right',
          message:
            'Name the function first. V8 puts this form in the old generation, where it keeps ' +
            "its request alive and slows the host's requests too.",
        },
      ],
    },
  },
  Object.entries(PACKAGES).map(([folder, allowed]) => imports([`${folder}/src/**`], allowed)),
  CORE_FOLDERS.slice(1).map((folder, index) =>
    imports([`packages/core/src/${folder}/**`], ['admin'], above(CORE_FOLDERS.slice(0, index + 1))),
  ),
  {
    ...imports(['packages/core/src/*.ts'], ['admin'], above(CORE_FOLDERS)),
    ignores: ['**/index.ts'],
  },
);
