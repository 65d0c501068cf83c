function waveform = waveform_of(q, t)
%WAVEFORM_OF The record of a waveform. The braces keep a cell array from making a struct array.
waveform = struct('q', {q}, 't', {t});
end
