% The spectrum of 2.2 sech t, which holds two solitons and a little radiation.
t = linspace(-32, 32, 1024);
spectrum = nft_forward(2.2 * sech(t), t);

for k = 1:numel(spectrum.eigenvalues)
    fprintf('soliton at Im lambda = %.9f with the norming constant %+.6f\n', imag(spectrum.eigenvalues(k)), real(spectrum.normingConstants(k)));
end
fprintf('largest |b| = %.6f, estimated error %.1e\n', max(abs(spectrum.b)), spectrum.diagnostics.estimatedError);
