// Enough of Scripter to run a script: node scripter_host.js SCRIPT < {menu, blocks} > notes
const fs = require("fs");
const vm = require("vm");

const { menu, blocks } = JSON.parse(fs.readFileSync(0, "utf8"));
const sent = [];
let timing;

class Note {
    constructor(other) {
        Object.assign(this, other);
    }
    send() {
        this.sendAtBeat(timing.blockStartBeat);
    }
    sendAtBeat(beat) {
        sent.push([this.constructor.name, this.pitch, beat]);
    }
}

const script = {
    NoteOn: class NoteOn extends Note {},
    NoteOff: class NoteOff extends Note {},
    GetTimingInfo: () => (script.NeedsTimingInfo ? timing : undefined),
    GetParameter: (name) => menu ?? script.PluginParameters.find((it) => it.name === name).defaultValue,
};
vm.runInNewContext(fs.readFileSync(process.argv[2], "utf8"), script);
for (timing of blocks) {
    script.ProcessMIDI();
    script.HandleMIDI(new script.NoteOn({ pitch: 64 }));
}
console.log(JSON.stringify(sent));
