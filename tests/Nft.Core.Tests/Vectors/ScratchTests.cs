using Nft.Vectors;

namespace Nft.Core.Tests.Vectors;

public sealed class ScratchTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AThreadGivesLargeMemoryBackOnceItIdlesOrDoesOnlySmallWork(bool keepsWorking)
    {
        Use(1 << 21);
        Assert.True(SpinWait.SpinUntil(() =>
        {
            Use(keepsWorking ? 100 : 0);
            return !Scratch.KeepsLargeMemory;
        }, TimeSpan.FromMinutes(1)));
        Use(1 << 21);
        Assert.True(Scratch.KeepsLargeMemory);
    }

    private static void Use(int count)
    {
        using var scratch = Scratch.Open();
        if (count > 0)
        {
            Assert.Equal(Complex.Zero, scratch.Zeros(count)[count - 1]);
        }
    }
}
