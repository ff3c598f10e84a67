declare module 'textlint-filter-rule-comments';
declare module '*/markdownlint/lib/rules.mjs';
