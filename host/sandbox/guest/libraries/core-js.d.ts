declare module 'core-js-pure/*' {
  const feature: unknown;
  export default feature;
}
