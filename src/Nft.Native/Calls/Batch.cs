using Nft.Native.Values;

namespace Nft.Native.Calls;

/// <summary>An operation whose options have been read, ready for one input or many.</summary>
/// <param name="Apply">Gives the result for an input, on at most a number of threads.</param>
/// <param name="HasHeartbeat">Whether it is brief or beats <see cref="Workers.Heartbeat"/>, so that it may run on the caller's thread.</param>
internal sealed record Transform(Func<Argument, int, Record> Apply, bool HasHeartbeat = true);

/// <summary>Applies a transform to one input, or to a list of them on all cores.</summary>
internal sealed unsafe class Batch
{
    private readonly Transform transform;
    private readonly Argument inputs;
    private readonly Value* results;
    private int taken;

    private Batch(Transform transform, Argument inputs, Value* result)
    {
        (this.transform, this.inputs) = (transform, inputs);
        results = ValueWriter.Open(result, ValueKind.List, inputs.Count);
    }

    public static void Run(Call call, Transform transform, Argument input, Value* result)
    {
        int threads = call.ReadThreads();
        call.Options.RefuseOthers();
        if (input.Kind == ValueKind.List)
        {
            new Batch(transform, input, result).Share(call, threads == 0 ? Environment.ProcessorCount : threads);
        }
        else if (transform.HasHeartbeat)
        {
            ValueWriter.Write(result, transform.Apply(input, threads));
        }
        else
        {
            call.Await(() =>
            {
                ValueWriter.Write(result, transform.Apply(input, threads));
                return Task.CompletedTask;
            });
        }
    }

    private void Share(Call call, int threads)
    {
        int lanes = Math.Clamp(inputs.Count, 1, threads);
        call.Await(() => Task.WhenAll(Enumerable.Range(0, lanes).Select(_ => Task.Run(() => Work(threads / lanes, call.Token)))));
    }

    // Each result leaves the managed heap at once, so the collector never has to move a growing batch.
    private void Work(int threads, CancellationToken cancellation)
    {
        for (int i = Take(); i < inputs.Count && !cancellation.IsCancellationRequested; i = Take())
        {
            try
            {
                ValueWriter.Write(results + i, transform.Apply(inputs.Member(i, "The input"), threads));
            }
            catch (Exception failure) when (failure is not OperationCanceledException)
            {
                Engine.WriteError(results + i, failure);
            }
        }
    }

    private int Take() => Interlocked.Increment(ref taken) - 1;
}
