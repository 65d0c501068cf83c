% The MATLAB functions under GNU Octave. .ci/bindings runs these, and names the .NET tool's results in NFT_TEST_REFERENCES.

%!shared t, xi, jones, soliton, repository, references
%! t = linspace(-32, 32, 1024)';
%! xi = linspace(-3, 3, 41)';
%! jones = [0.6, 0.8i];
%! soliton = @(distance) exp(1i * (0.75 * distance - 0.5 * t)) .* sech(t + distance);
%! repository = getenv('NFT_TEST_REPOSITORY');
%! references = getenv('NFT_TEST_REFERENCES');

%!function carried = through_file(spectrum)
%! path = [tempname ' ξ.json'];
%! nft_write_spectrum(path, spectrum);
%! carried = nft_read_spectrum(path);
%! delete(path);
%!endfunction

% Closed forms

%!test
%! s = nft_forward(2.2 * sech(t' - 1), t', 'xi', xi', 'method', 'spps');
%! assert(s.b, -sin(2.2 * pi) * sech(pi * xi) .* exp(-2i * xi), 1e-9);
%! assert(s.eigenvalues, [1.7i; 0.7i], 1e-9);
%! assert(s.normingConstants ./ exp([3.4; 1.4]), [-1; 1], 1e-9);
%! assert(s.diagnostics.method, 'spps');

%!test
%! s = nft_forward(0.5 * sech(t), t, struct('xi', xi, 'defocusing', true));
%! assert(s.b, sinh(pi / 2) * sech(pi * xi), 1e-9);
%! assert(s.kappa, -1);

%!test
%! [q, diagnostics] = nft_inverse(nft_evolve(struct('eigenvalues', 0.25 + 0.5i, 'normingConstants', -1), 2), t);
%! assert(q, soliton(2), 1e-12);
%! assert(diagnostics.estimatedError < 1e-9);

%!assert(nft_propagate(soliton(0).', t, 1), soliton(1).', 1e-7)
%!assert(nft_propagate(soliton(0) * jones, t, 1), soliton(1) * jones, 1e-7)
%!assert(nft_inverse(struct('eigenvalues', 0.25 + 0.5i, 'normingConstants', -conj(jones)), t), soliton(0) * jones, 1e-12)

%!test
%! s = nft_forward(1.2 * sech(t) * jones, t);
%! assert(s.b, -sin(1.2 * pi) * sech(pi * s.xi) * conj(jones), 1e-9);
%! assert(s.normingConstants, -conj(jones), 1e-9);
%! assert(nft_inverse(s, t), 1.2 * sech(t) * jones, 1e-8);

% Without solitons, the amplitudes are arrays of no rows.
%!test
%! q = 0.3 * sech(t) * jones;
%! assert(nft_inverse(through_file(nft_forward(q, t)), t), q, 1e-8);

% Batches

%!test
%! spectra = nft_forward_many(sech(t) * [0.3, 1.2, 2.2], t, 'xi', xi);
%! assert(size(spectra), [1, 3]);
%! assert(vertcat(spectra.eigenvalues), [0.7i; 1.7i; 0.7i], 1e-9);

%!test
%! spectra = nft_forward_many(cat(3, 0.2 * sech(t) * jones, 0.3 * sech(t) * jones), t, 'xi', xi, 'part', 'continuous');
%! assert(spectra(2).b, -sin(0.3 * pi) * sech(pi * xi) * conj(jones), 1e-9);

%!error <Pulse 2: .*finite> nft_forward_many({sech(t), NaN * t}, t)
%!warning <In 2 of 3 pulses, first in pulse 2> nft_forward_many(0.3 * sech(t - [0, 30, 31]), t, 'xi', xi, 'tolerance', 1e-4);

% All that a spectrum knows comes back

%!test
%! far = linspace(-1800, 2200, 4001)';
%! evolved = through_file(nft_evolve(nft_forward(1e-4 * exp(-t .^ 2 / 32 - 4i * t), t + 1000), 100));
%! width = 16 + 200i;
%! assert(nft_inverse(evolved, far), 1e-4 * sqrt(16 / width) * exp(-(far - 200) .^ 2 / (2 * width) - 4i * (far - 1000) - 1600i), 1e-9);

%!test
%! warning('off', 'nft:outOfRange', 'local');
%! s = through_file(nft_forward(sech(t), t + 2000, 'part', 'discrete', 'tolerance', 1e-8));
%! assert(real(s.logNormingConstants), 2000, 1e-6);
%! assert(nft_inverse(nft_evolve(s, 0.5), t + 2000), sech(t) * exp(0.5i), 1e-6);
%! s.normingConstants = 2 * s.normingConstants;
%! fail('nft_inverse(s, t)', 'clipped');

%!test
%! s = nft_forward(1.2 * sech(t), t);
%! given = through_file(struct('xi', s.xi, 'reflection', s.b ./ s.a, 'eigenvalues', s.eigenvalues, 'residues', s.residues));
%! assert(nft_inverse(given, t), 1.2 * sech(t), 1e-8);

%!test
%! s = nft_forward(sech(t), t, 'part', 'discrete');
%! assert(nft_inverse(setfield(s, 'normingConstants', -exp(1)), t), sech(t - 1), 1e-8);
%! assert(nft_inverse(setfield(s, 'residues', s.residues * exp(2)), t), sech(t - 2), 1e-8);

% Logarithms that are left over never hide an edit.
%!test
%! s = nft_forward(sech(t), t, 'part', 'discrete');
%! assert(nft_inverse(setfield(rmfield(s, 'normingConstants'), 'residues', s.residues * exp(2)), t), sech(t - 2), 1e-8);
%! by_logs = setfield(rmfield(s, 'residues'), 'logResidues', s.logResidues + 2);
%! fail('nft_inverse(by_logs, t)', 'unclear which');
%! assert(nft_inverse(rmfield(by_logs, {'normingConstants', 'logNormingConstants'}), t), sech(t - 2), 1e-8);
%! fail('nft_inverse(rmfield(s, {''eigenvalues'', ''normingConstants'', ''residues''}), t)', 'has logNormingConstants, logResidues');

% Types, errors and warnings

%!test
%! warning('off', 'all', 'local');
%! for convert = {@single, @int16, @logical, @sparse}
%!     s = nft_forward(convert{1}(ones(1, 5)), int8(-2:2), 'xi', 0, 'part', 'continuous');
%!     assert(s.b, -sin(4), 1e-9);
%! end

%!error id=nft:badInput nft_forward(sech(t), t(2:end))
%!error id=nft:badInput nft_forward(zeros(1024, 0), t)
%!error id=nft:badInput nft_forward({1, 2}, t)
%!error id=nft:badInput nft_forward(@sech, t)
%!error id=nft:badInput nft_forward(ones(2, 2, 2), t)
%!error id=nft:badInput nft_inverse(struct('eigenvalues', {1i, 2i}), t)
%!error <index 1 \(counting from 0\)> nft_forward([1, NaN, 1], 1:3)
%!error <pairs> nft_forward(sech(t), t, 'xi')
%!error <no field 'tolerence'> nft_forward(sech(t), t, 'tolerence', 1e-6)
%!error <no field 'normconsts'> nft_inverse(struct('eigenvalues', 1i, 'normconsts', 1), t)
%!error <100%s\\n> nft_read_spectrum('100%s\n.json')
%!error <null> nft_read_spectrum(['a' 0 'b'])

%!test
%! warning('error', 'nft:truncated', 'local');
%! warning('off', 'nft:toleranceNotReached', 'local');
%! fail('nft_forward(sech(t(400:600)), t(400:600))');
%! assert(nthargout(2, @lasterr), 'nft:truncated');

% Files and links

%!test
%! path = [tempname '.mat'];
%! nft_write_waveform(path, soliton(0) * jones, t);
%! saved = load(path);
%! [q, times] = nft_read_waveform(path, 'scale', 2);
%! delete(path);
%! assert(saved.q, soliton(0) * jones);
%! assert(q, 2 * saved.q);
%! assert(times, t, 1e-13);

%!test
%! result = nft_simulate(struct('frames', 6, 'amplifier', struct('noise', false)), 'save', true, 'saveParts', 'waveforms');
%! assert([result.bits, result.bitErrors], [6 * 64 * 4, 0]);
%! assert(size(result.waveforms), [6, numel(result.t)]);
%! assert(all(cellfun(@isvarname, fieldnames(result.stageSeconds))));

%!test
%! warning('off', 'nft:link', 'local');
%! for name = {'default', 'gui2018', 'buelow2016', 'joint', 'ofdm'}
%!     first = nft_simulate(fullfile(repository, 'configs', [name{1} '.jsonc']), 'overrides', 'frames=2');
%!     assert(nft_simulate(first.config).evmDb, first.evmDb);
%! end

%!test
%! warning('off', 'all', 'local');
%! [q, times] = nft_read_waveform(fullfile(repository, 'data/capture/simulated.csv'));
%! result = nft_process(struct('q', q, 't', times), fullfile(repository, 'data/capture/link.jsonc'));
%! assert(result.frames > 20 && result.ber < 0.05);

%!error <frames> nft_simulate(struct('frmes', 1))

% Ctrl-C ends a script, so another Octave takes it. Its link would run for hours.
%!test
%! script = ['addpath(getenv("NFT_TEST_FUNCTIONS")); nft_forward([0 0], [0 1]); system(sprintf("(sleep 1; kill -INT %d) &", getpid)); ' ...
%!           'unwind_protect, nft_simulate(struct("frames", 1e7)); unwind_protect_cleanup, disp("stopped"); end_unwind_protect'];
%! setenv('NFT_TEST_FUNCTIONS', fileparts(which('nft_forward')));
%! [~, output] = system(['timeout -s KILL 60 octave-cli --norc --eval ''' script ''' 2>&1']);
%! assert(!isempty(strfind(output, 'stopped')));

% The results of the .NET tool, to rounding

%!test
%! for prefix = {'one', 'two'}
%!     read = @(name) load(fullfile(references, [prefix{1} '-' name '.mat']));
%!     pulse = read('pulse');
%!     s = nft_forward(pulse.q, pulse.t);
%!     assert(s.b(:, 1), read('spectrum').b(:), 1e-12);
%!     assert(s.eigenvalues, read('spectrum').eigenvalues(:), 1e-12);
%!     assert(nft_inverse(nft_evolve(s, 0.25), pulse.t), read('inverse').q, 1e-12);
%!     assert(nft_propagate(pulse.q, pulse.t, 0.25), read('propagated').q, 1e-12);
%! end

%!test
%! result = nft_simulate(fullfile(repository, 'configs/default.jsonc'), 'overrides', {'frames=20'}, 'save', true);
%! assert(result.receivedSymbols, load(fullfile(references, 'frames.mat')).receivedSymbols, 1e-10);

%!assert(!isempty(strfind(evalc('run(fullfile(repository, "examples/matlab/soliton_spectrum.m"))'), '1.700000000 with the norming constant -1.000000')))

% Periodic signals

%!test
%! times = 2 * pi * (0:95)' / 96;
%! q = 0.6 + 0.3i * exp(1i * times) + 0.2 * exp(-2i * times);
%! s = nft_forward_periodic(q, times, 'defocusing', true);
%! assert(s.period, 2 * pi, 1e-14);
%! assert(numel(s.kinds), numel(s.main));
%! far = nft_propagate(q, times, 0.3, 'periodic', true, 'defocusing', true, 'tolerance', 1e-9);
%! assert(nft_inverse(nft_evolve(through_file(s), 0.3), times), far, 1e-8);

%!assert(nft_inverse(struct('period', 4, 'harmonics', 1, 'amplitudes', 0.5i), t), 0.5i * exp(0.5i * pi * t(:)), 1e-9)
%!assert(nft_breathers(1i, t, 'distance', 0.5), exp(1i) * (4 * (1 + 2i) ./ (5 + 4 * t(:) .^ 2) - 1), 1e-12)
%!error id=nft:badInput nft_breathers(struct('points', -1i, 'amplitude', 2), t)
