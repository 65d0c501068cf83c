using System.Diagnostics;
using Nft.Modem;
using Nft.Modem.Metrics;
using Nft.Pipeline.Configuration;
using Nft.Pipeline.Streaming;

namespace Nft.Pipeline.Links;

/// <summary>One simulated run: blocks of frames go through the transmitter, the channel and the receiver, and are tallied in order.</summary>
internal sealed class Simulation(LinkPlan plan, LinkOptions options)
{
    private readonly LinkChannel channel = new(plan);
    private readonly LinkTally tally = new(plan);
    private readonly Stack<FrameBlock> spare = [];
    private TimeSpan tallyTime;

    public async Task<LinkResult> RunAsync()
    {
        Stage<FrameBlock>[] stages = [new("transmitter", Transmit), new("channel", channel.Carry), new("receiver", Receive)];
        using var pipeline = new StagedPipeline<FrameBlock>(Blocks(), stages, Count, options.Threads);
        bool finished = await pipeline.RunAsync(plan.Cancellation).ConfigureAwait(false);
        LinkResult result = tally.ToResult(LinkWarnings.OfChannel(plan));
        return result with
        {
            Canceled = !finished,
            OsnrDb = channel.Noise > 0 ? result.LaunchPowerDbm - 30 - ErrorRatios.Decibels(channel.Noise * LinkPhysics.OsnrBandwidth) : null,
            StepsPerSpan = plan.Config.Channel.Model == ChannelModel.SplitStep ? plan.Steps.StepsPerSpan : null,
            StageSeconds = [.. pipeline.StageSeconds, new("tally", tallyTime.TotalSeconds)],
        };
    }

    /// <summary>Blocks are always full, so that no frame depends on how many are counted.</summary>
    private IEnumerable<FrameBlock> Blocks()
    {
        long size = plan.Layout.BlockFrames;
        for (long index = -((tally.PilotFrames + size - 1) / size); index * size < plan.Config.Frames; index++)
        {
            FrameBlock block = spare.TryPop(out FrameBlock? used) ? used : new((int)size, plan.Layout.Samples, plan.Transmitter.Carriers.Count);
            block.Index = index;
            yield return block;
        }
    }

    private bool IsUsed(FrameBlock block, int frame) => block.FrameNumber(frame) >= -tally.PilotFrames && block.FrameNumber(frame) < plan.Config.Frames;

    private void Transmit(FrameBlock block)
    {
        for (int frame = 0; frame < block.Frames; frame++)
        {
            plan.Transmitter.Draw(block.FrameNumber(frame), block.Labels(frame));
            block.Accurate[frame] = plan.Transmitter.Modulate(block.Labels(frame), block.Part(block.Sent, frame));
        }

        plan.Transmitter.Shape(block.Sent);
    }

    private void Receive(FrameBlock block)
    {
        plan.Receiver.Filter(block.Received);
        block.Received.CopyTo(block.Compensated, 0);
        plan.Receiver.Compensate(block.Compensated);
        for (int frame = 0; frame < block.Frames; frame++)
        {
            if (IsUsed(block, frame))
            {
                Reception reception = plan.Receiver.Demodulate(block.Part(block.Compensated, frame), block.Symbols(frame));
                block.Receptions[frame] = reception == Reception.Decoded && !block.Accurate[frame] ? Reception.Inaccurate : reception;
            }
        }
    }

    private bool Count(FrameBlock block)
    {
        long started = Stopwatch.GetTimestamp();
        for (int frame = 0; frame < block.Frames && !tally.HasEnoughErrors; frame++)
        {
            if (IsUsed(block, frame) && block.Index < 0)
            {
                tally.Train(block.Labels(frame), block.Symbols(frame));
            }
            else if (IsUsed(block, frame))
            {
                tally.Add(block.Labels(frame), block.Symbols(frame), block.Receptions[frame]);
                tally.AddWaveforms(block.Part(block.Sent, frame), block.Part(block.Received, frame));
            }
        }

        spare.Push(block);
        tallyTime += Stopwatch.GetElapsedTime(started);
        options.Progress?.Report(new LinkProgress(tally.Frames, tally.BitErrors));
        return !tally.HasEnoughErrors;
    }
}
