#!/usr/bin/env node
require("../dist/tsfind.js").main();
