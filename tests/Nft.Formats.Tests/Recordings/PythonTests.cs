using System.Diagnostics;
using Nft.Pipeline.Recordings;
using Nft.Pipeline.Spectra;
using Nft.Pipeline.Tests.Files;
using Nft.Pipeline.Tests.Spectra;

namespace Nft.Pipeline.Tests.Recordings;

/// <summary>Exchanges files with NumPy, SciPy and h5py.</summary>
public sealed class PythonTests : ScratchFiles
{
    private const string Prelude = """
        import json, tarfile, h5py, numpy as np, scipy.io as sio
        t = np.arange(5000) / 8 - 2
        q = t % 3 - 1j * (t % 5)

        """;

    private static readonly Signal Expected = Signal.FromFunction(Grid.FromStep(-2, 0.125, 5000), t => new Complex((t + 15) % 3, -((t + 15) % 5)));

    private static readonly string? Python = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? "python.exe" : "python3"))
        .FirstOrDefault(program => File.Exists(program) && Run(program, "", ".") is null);

    [PythonFact]
    public void WhatWeWriteOpensThere()
    {
        Array.ForEach(["csv", "mat", "npy", "npz", "sigmf-meta", "sigmf"], extension => WaveformFile.Write(PathOf($"w.{extension}"), Expected));
        Array.ForEach(["csv", "mat", "json"], extension => SpectrumFile.Write(PathOf($"s.{extension}"), SpectrumFileTests.Full));
        Assert.Null(Run(Python!, """
            same = np.testing.assert_array_equal
            same(np.loadtxt('w.csv', delimiter=',', skiprows=1), np.c_[t, q.real, q.imag])
            for saved in sio.loadmat('w.mat', squeeze_me=True), np.load('w.npz'):
                same(saved['t'], t); same(saved['q'], q)
            with open('w.npy', 'rb') as file:
                same(np.load(file), q); same(np.load(file), t[[0, -1]])
            same(np.load('w.npy', mmap_mode='r'), q)
            same(np.fromfile('w.sigmf-data', '<c16'), q)
            same(json.load(open('w.sigmf-meta'))['global']['core:sample_rate'], 8)
            same(np.frombuffer(tarfile.open('w.sigmf').extractfile('w/w.sigmf-data').read(), '<c16'), q)
            text, mat = json.load(open('s.json')), sio.loadmat('s.mat', squeeze_me=True)
            same(mat['b'], [0.5j, 0.25 - 0.1j]); same(mat['b'].imag, text['b']['im'])
            assert json.loads(mat['diagnostics']) == text['diagnostics']
            table = np.genfromtxt([line for line in open('s.csv') if line[0] != '#'], delimiter=',', names=True)
            same(table['b_im'], [0.5, -0.1, 0])
            """, PathOf("")));
    }

    [PythonFact]
    public void TwoPolarizationsGoBothWays()
    {
        var both = new DualSignal(Expected, new Signal(Expected.Grid, [.. Expected.Samples.Select(sample => sample * new Complex(0, 2))]));
        Array.ForEach(["csv", "mat", "npy", "npz", "sigmf-meta"], extension => WaveformFile.WriteDual(PathOf($"w.{extension}"), both));
        Array.ForEach(["mat", "npz"], extension => SpectrumFile.Write(PathOf($"s.{extension}"), SpectrumFileTests.Dual));
        Assert.Null(Run(Python!, """
            same, both = np.testing.assert_array_equal, np.c_[q, 2j * q]
            table = np.genfromtxt('w.csv', delimiter=',', names=True)
            same(np.c_[table['x_re'] + 1j * table['x_im'], table['y_re'] + 1j * table['y_im']], both)
            same(sio.loadmat('w.mat')['q'], both); same(np.load('w.npz')['q'], both); same(np.load('w.npy'), both)
            same(np.fromfile('w.sigmf-data', '<c16').reshape(-1, json.load(open('w.sigmf-meta'))['global']['core:num_channels']), both)
            for saved in sio.loadmat('s.mat', squeeze_me=True), np.load('s.npz'):
                assert str(saved['format']) == 'nft-spectrum' and saved['version'] == 2 and saved['polarizations'] == 2
                same(saved['b2'], [0.125, -0.375j]); same(saved['normingConstants2'], 2j)
            sio.savemat('p.mat', {'t': t, 'q': both}, do_compression=True); np.savez_compressed('p.npz', t=t, q=both.T)
            with h5py.File('p.h5', 'w') as file:
                file['t'] = t; file.create_dataset('q', data=both, chunks=(700, 1), compression='gzip')
            np.savez('own.npz', format='nft-spectrum', eigenvalues=[0.5j], normingConstants=[1], normingConstants2=[-2j])
            """, PathOf("")));
        Assert.All(["p.mat", "p.npz", "p.h5"], name => Assert.True(both.Y.Samples.SequenceEqual(WaveformFile.ReadDual(PathOf(name)).Y.Samples)));
        Assert.Equal(new Complex(0, -2), Assert.Single(SpectrumFile.Read(PathOf("own.npz")).Discrete!.NormingConstants2));
    }

    [PythonFact]
    public void ArrayFilesOpenThere()
    {
        ArrayFileTests.Fill(PathOf("a.mat"), 5);
        ArrayFileTests.Fill(PathOf("a.npz"), 5);
        Assert.Null(Run(Python!, """
            same, k = np.testing.assert_array_equal, np.arange(5)
            for saved in sio.loadmat('a.mat', squeeze_me=True), np.load('a.npz'):
                same(saved['symbols'], k[:, None] + 1j * np.arange(3)); same(saved['bits'], k[:, None] % 2 == [0, 1, 0])
                same(saved['frame'], k - 2**40); same(saved['xi'], [0.5, 1.5]); same(saved['seed'], 7); same(saved['label'], 200)
                assert saved['frame'].dtype == np.int64 and saved['none'].size == 0
            assert sio.loadmat('a.mat', mat_dtype=True, variable_names=['bits'])['bits'].dtype == bool == np.load('a.npz')['bits'].dtype
            """, PathOf("")));
    }

    [PythonFact]
    public void WhatTheyWriteOpensHere()
    {
        Assert.Null(Run(Python!, """
            pairs = np.c_[q.real, q.imag]
            np.save('a.npy', np.asfortranarray(np.c_[t, pairs]).astype('>f4'))
            np.savez_compressed('a.npz', q=q, t=t, note='text')
            np.savetxt('a.txt', np.c_[t, q])
            sio.savemat('a.mat', {'run': {'name': 'x', 'wave': {'y': q, 'fs': 8, 't0': -2}}}, do_compression=True)
            layouts = [(q, {}), (q, dict(chunks=(3,))), (pairs, dict(compression='gzip', shuffle=True, fletcher32=True)),
                       (pairs.T.astype('>f4'), dict(chunks=(2, 777), compression='gzip')), (pairs, dict(chunks=(5, 1), maxshape=(None, 2))),
                       (pairs.T, dict(chunks=(1, 300), maxshape=(2, None))), (pairs, dict(chunks=(500, 1), maxshape=(9000, 3))),
                       (q, dict(compression='lzf', chunks=(999,))), (pairs, dict(compression='lzf', shuffle=True, fletcher32=True))]
            for version in 'earliest', 'latest':
                for k, (data, options) in enumerate(layouts):
                    with h5py.File(f'{version}{k}.h5', 'w', libver=version, userblock_size=512 * (k % 2)) as file:
                        wave = file.create_dataset('run/wave', data=data, **options)
                        for other in range(100 * (k < 2)):
                            file[f'number{other}'] = wave.attrs[f'setting{other}'] = other
                        wave.attrs.update(sample_rate=8, t0=-2.0)
                with h5py.File(f'{version}-crowd.h5', 'w', libver=version) as file:
                    file['axis'], file['zz/q'], file['zz/t'] = t, q, h5py.SoftLink('/axis')
                    for other in range(1500):
                        file[f'{other}' + 400 * 'x'] = other
            """, PathOf("")));
        Assert.Equal(24, Directory.GetFiles(PathOf("")).Length);
        Assert.All(Directory.GetFiles(PathOf("")), path =>
        {
            Signal signal = WaveformFile.Read(path);
            Assert.Equal(Expected.Grid.ToString(), signal.Grid.ToString());
            Assert.True(Expected.Samples.SequenceEqual(signal.Samples));
        });
    }

    /// <summary>Null on success, and otherwise what Python complained of.</summary>
    private static string? Run(string program, string script, string folder)
    {
        using Process process =
            Process.Start(new ProcessStartInfo(program, ["-c", Prelude + script]) { WorkingDirectory = folder, RedirectStandardError = true })!;
        string complaint = process.StandardError.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? null : complaint;
    }

    private sealed class PythonFactAttribute : FactAttribute
    {
        public PythonFactAttribute() => Skip = Python is null ? "No Python on the PATH has NumPy, SciPy and h5py." : null;
    }
}
