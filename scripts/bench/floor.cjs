// The least that any tool must do, started exactly as sm is: the user's Node, handing over to the pinned one.
require('../../host/bin/hand-over.cjs').handOver(require.resolve('./floor-work.cjs'));
