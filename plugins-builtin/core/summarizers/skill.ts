import { summarizer } from './summarizer.ts';

export default summarizer('skill');
