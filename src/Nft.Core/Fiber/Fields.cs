using Nft.Vectors;

namespace Nft.Fiber;

/// <summary>Operations on a field: one array or buffer of samples for each polarization, all equally long.</summary>
internal static class Fields
{
    public static Complex[][] Zeros(int polarizations, int length) => [.. Enumerable.Range(0, polarizations).Select(_ => new Complex[length])];

    /// <summary>A copy with each polarization in a buffer of its own.</summary>
    public static ComplexBuffer[] Load(Scratch scratch, Complex[][] field)
    {
        var buffers = new ComplexBuffer[field.Length];
        for (int p = 0; p < field.Length; p++)
        {
            buffers[p] = scratch.Copy(field[p]);
        }

        return buffers;
    }

    public static void CopyTo(this ComplexBuffer[] field, Complex[][] target)
    {
        for (int p = 0; p < field.Length; p++)
        {
            field[p].CopyTo(target[p]);
        }
    }

    public static Complex[][] ToArrays(this ComplexBuffer[] field) => Array.ConvertAll(field, component => component.ToArray());

    public static void ForEach(this ComplexBuffer[] field, Action<ComplexBuffer> action) => Array.ForEach(field, action);

    public static void Scale(this ComplexBuffer[] field, double factor) => field.ForEach(component => Elementwise.Scale(component, factor));

    /// <summary>The sum of the squared moduli of all samples.</summary>
    public static double Energy(this Complex[][] field) => field.Sum(component => component.Sum(sample => sample.Norm()));

    /// <summary>The largest length of the vector of polarizations.</summary>
    public static double Peak(this Signal[] field) => field is [var only]
        ? only.Samples.Max(sample => sample.Magnitude)
        : field[0].Samples.Zip(field[1].Samples, (x, y) => double.Hypot(x.Magnitude, y.Magnitude)).Max();

    /// <summary>Adds a multiple of a window to a periodic stream, from a start that may lie outside it.</summary>
    public static void AddAround(Complex[][] window, double factor, Complex[][] stream, int start)
    {
        foreach (var (source, target) in window.Zip(stream))
        {
            for (int i = 0, place = Wrap(start, target.Length); i < source.Length; i++, place = place + 1 < target.Length ? place + 1 : 0)
            {
                target[place] += factor * source[i];
            }
        }
    }

    /// <summary>A window of a periodic stream, from a start that may lie outside it.</summary>
    public static Complex[][] ReadAround(Complex[][] stream, int start, int count)
    {
        Complex[][] window = Zeros(stream.Length, count);
        foreach (var (source, target) in stream.Zip(window))
        {
            for (int i = 0, place = Wrap(start, source.Length); i < count; i++, place = place + 1 < source.Length ? place + 1 : 0)
            {
                target[i] = source[place];
            }
        }

        return window;
    }

    /// <summary>The place within the first period.</summary>
    public static int Wrap(int place, int period) => (place % period + period) % period;
}
