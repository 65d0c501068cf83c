using System.Runtime.CompilerServices;
using Nft.Core.Tests.References;
using Nft.Fourier;
using Nft.Peeling;
using Nft.Potentials;
using Nft.Scattering;
using Nft.Spps;
using Nft.Vectors;

namespace Nft.Bench.Transforms;

/// <summary>The main kernels' multiplies and multiply-adds a second, beside the core's own peak.</summary>
internal sealed unsafe class KernelBenchmark : IBenchmark
{
    private const int PeakRounds = 1_000_000, Chains = 12, Expansions = 100;

    public string Name => "kernels";

    public string Summary => "the main kernels' share of the peak FMA rate, the FFT, and SPPS on its own";

    public void Run(string[] arguments)
    {
        using var scratch = Scratch.Open();
        double* sink = scratch.Doubles(1);
        double peak = Chains * (double)PeakRounds * Simd.Bits / 64 / Timing.Best(() => Simd.Run(new Peak(sink)));
        Console.WriteLine($"Peak: {peak / 1e6:F1} G FMA/s at {Simd.Bits} bits.\n\n| Kernel | Share of peak |\n| --- | --- |");
        void Row(string name, double operations, Action kernel) => Console.WriteLine($"| {name} | {operations / Timing.Best(kernel) / peak:P0} |");

        var pulse = new SechPulse(5.4, Shift: 3);
        Signal signal = pulse.Sample(new Grid(-32, 32, 1024));
        var potential = new SampledPotential(scratch, signal, 1e-12);
        ComplexBuffer p = scratch.Buffer(300), w = scratch.Buffer(300);
        PanelRun[] panels = [new(potential.Support, 256)];
        Row("SPPS recurrence, 256 panels × 300 terms, set-up included", 400.0 * 256 * 300,
            () => Recurrence.Run(potential, panels, false, 1, new DiskMap(3 * potential.TimeUnit, 4 * potential.TimeUnit), [p, w], Workers.Single));

        PanelGroup group = new PanelBuilder(scratch, potential, 1, panels[0], [-10 * potential.TimeUnit, 10 * potential.TimeUnit]).Build(16, 1e-13);
        double* lattice = scratch.Doubles(PanelGroup.LatticeDoubles);
        double expanding = Ladder.Steps.Take(group.Levels).Sum(steps => 4 * steps * steps + 4 * (steps + 1)) * Expansions * Simd.MaxLanes;
        Row("Multiplying out panels, for the tree's leaves", expanding, () => Simd.Run(new Expanding(group, lattice)));

        // Near the middle of the stack no soliton is left out, and at this tolerance no time is done twice.
        var solitons = new SechPulse(64);
        var discrete = new Spectrum(null, new DiscreteSpectrum(solitons.Eigenvalues, solitons.NormingConstants));
        Row("Darboux steps, 64 solitons, the whole call", 20.0 * 64 * 63 / 2 * 4096,
            () => NonlinearFourier.Inverse(discrete, new Grid(-1, 1, 4096), new InverseOptions { Tolerance = 1e-2, Threads = 1 }));

        ComplexBuffer a = scratch.Zeros(128), b = scratch.Zeros(128), impulses = scratch.Buffer(128);
        (a[0], b[0], b[5]) = (1, 0.1, 0.2);
        Row("Peeling 128 layers, bound by its chain of divisions", 8.0 * 128 * 129 / 2, () => LayerPeeler.Peel(a, b, 1, impulses, Workers.Single));

        ComplexBuffer data = scratch.Zeros(4096);
        var array = new Complex[data.Length];
        double library = Timing.Best(() => MathNet.Numerics.IntegralTransforms.Fourier.Forward(array));
        Console.WriteLine($"\nFFT of 4096 points: {1e3 * Timing.Best(() => Fft.Forward(data)):F1} µs; Math.NET's: {1e3 * library:F0} µs.");
        var options = new ForwardOptions { Xi = new Grid(-10, 10, 1024), Part = SpectrumPart.Continuous, Method = TransformMethod.Spps, Threads = 1 };
        ContinuousSpectrum found = NonlinearFourier.Forward(signal, options).Continuous!;
        double error = found.Xi.Select((xi, i) => Math.Max((found.A[i] - pulse.A(xi)).Magnitude, (found.B[i] - pulse.B(xi)).Magnitude)).Max();
        double milliseconds = Timing.Best(() => NonlinearFourier.Forward(signal, options));
        Console.WriteLine($"a and b of 5.4 sech(t) exp(-6it) at 1024 ξ by SPPS, tolerance 1e-9: {milliseconds:F2} ms, error {error:0e0}.");
    }

    private readonly struct Expanding(PanelGroup group, double* lattice) : IKernel
    {
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int i = 0; i < Expansions; i++)
            {
                group.Expand<T>(lattice);
            }
        }
    }

    private readonly struct Peak(double* sink) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            Wide<T> step = new(T.Indices, T.All(1)), s0 = step, s1 = s0 + step, s2 = s1 + step, s3 = s2 + step, s4 = s3 + step, s5 = s4 + step;
            T factor = T.All(1e-9);
            for (int round = 0; round < PeakRounds; round++)
            {
                (s0, s1, s2) = (s0.Plus(step, factor), s1.Plus(step, factor), s2.Plus(step, factor));
                (s3, s4, s5) = (s3.Plus(step, factor), s4.Plus(step, factor), s5.Plus(step, factor));
            }

            *sink = (s0 + s1 + s2 + s3 + s4 + s5).Sum().Magnitude;
        }
    }
}
