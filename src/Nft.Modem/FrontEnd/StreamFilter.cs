using Nft.Fiber;
using Nft.Vectors;

namespace Nft.Modem.FrontEnd;

/// <summary>A linear filter for periodic streams of any length. It keeps the table for the length last used.</summary>
internal sealed class StreamFilter(double timeStep, Func<double, Complex> response)
{
    private volatile FrequencyResponse? table;

    public void Apply(ComplexBuffer samples)
    {
        FrequencyResponse? current = table;
        if (current?.Length != samples.Length)
        {
            table = current = new FrequencyResponse(samples.Length, timeStep, response);
        }

        current.Filter(samples);
    }
}
