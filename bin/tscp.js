#!/usr/bin/env node
require("../dist/tscp.js").main();
