export const SPEC_VERSION = '0.16.0';

/** Every release of the spec with this plugin contract. Its published examples call the contract 1.0.0. */
export const COMPATIBLE_SPEC_VERSIONS = ['0.12.0', '0.13.0', '0.14.0', '0.14.1', '0.15.0', '0.16.0', '1.0.0'];
