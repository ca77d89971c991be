// Tells BeatSync where MainStage is. Paste it into a Scripter plug-in on an external MIDI channel
// strip whose output is the box.
//
// On every eighth note it sends note 60 plus the number of eighths since the bar line. When
// playback stops it sends note 59, because Scripter cannot send a MIDI Stop.

var NeedsTimingInfo = true;

var DOWNBEAT_NOTE = 60;
var STOPPED_NOTE = 59;
var NOTE_EIGHTHS = 0.25;
var ROUNDING_EIGHTHS = 1e-6; // one block's end and the next one's start differ a little

// Scripter counts from 1. If your version counts the beats of 6/8 as eighths, choose the second.
var BEAT_PARAMETER = "Scripter's beat";
var PluginParameters = [
    {
        name: BEAT_PARAMETER,
        type: "menu",
        valueStrings: ["Quarter note", "Time signature's note"],
        defaultValue: 0,
    },
];

var wasPlaying = false;

// What is played on the keyboard must not reach the box, which would take it for a position.
function HandleMIDI() {}

function ProcessMIDI() {
    var timing = GetTimingInfo();
    if (timing.playing) {
        reportBlock(timing);
    } else if (wasPlaying) {
        var note = noteOn(STOPPED_NOTE);
        note.send();
        new NoteOff(note).send();
    }
    wasPlaying = timing.playing;
}

function reportBlock(timing) {
    var eighthsPerBar = (8 * timing.meterNumerator) / timing.meterDenominator;
    var eighthsPerBeat = GetParameter(BEAT_PARAMETER) === 0 ? 2 : 8 / timing.meterDenominator;
    var first = Math.ceil((timing.blockStartBeat - 1) * eighthsPerBeat - ROUNDING_EIGHTHS);
    var end = (timing.blockEndBeat - 1) * eighthsPerBeat - ROUNDING_EIGHTHS;
    for (var eighth = Math.max(first, 0); eighth < end; eighth++) {
        var note = noteOn(DOWNBEAT_NOTE + (eighth % eighthsPerBar));
        note.sendAtBeat(1 + eighth / eighthsPerBeat);
        new NoteOff(note).sendAtBeat(1 + (eighth + NOTE_EIGHTHS) / eighthsPerBeat);
    }
}

function noteOn(pitch) {
    var note = new NoteOn();
    note.pitch = pitch;
    note.velocity = 127;
    return note;
}
