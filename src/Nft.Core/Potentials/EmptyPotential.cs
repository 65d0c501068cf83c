using Nft.Vectors;

namespace Nft.Potentials;

/// <summary>Zero on the support of another potential.</summary>
internal sealed unsafe class EmptyPotential : Potential
{
    public EmptyPotential(Potential like) => Breakpoints = like.Breakpoints;

    public override void Sample(double* times, ComplexBuffer values) => values.Clear();
}
