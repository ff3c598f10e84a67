// A canvas cannot use the style sheet's colours, so it has its own that go with them.
export const PALETTES = {
  light: {
    background: '#f6f7f9',
    region: '#ffffff',
    outline: '#d9dee6',
    edge: '#8793a5',
    accent: '#6541e0',
    text: '#1b2230',
    muted: '#5b6678',
    error: '#d92d3a',
    warn: '#e0750a',
    info: '#2476d8',
  },
  dark: {
    background: '#0f1218',
    region: '#191e28',
    outline: '#2d3544',
    edge: '#76839a',
    accent: '#ad97ff',
    text: '#e6e9ef',
    muted: '#98a3b5',
    error: '#ff7078',
    warn: '#ffa94d',
    info: '#6cb2ff',
  },
};

export type Palette = (typeof PALETTES)['light'];
