# The claims of Jackiewicz et al. (2012), at the paper's own size. docs/paper.md has the measured figures.

BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    $script:paper = & "$PSScriptRoot/../../examples/Paper.ps1" -OutputPath $TestDrive -PassThru `
        -WarningVariable warnings
    $script:complaints = $warnings

    # What both methods minimise, at each mu.
    function Get-Cost([object[]] $Curve) {
        $Curve | ForEach-Object { $_.Misfit + $_.Mu * $_.Noise * $_.Noise }
    }

    # An averaging kernel or its target against depth, at x = y = 0.
    function Get-Column([Sola.Data.NumericArray] $Volume) {
        $centre = $Volume.Shape[1] -shr 1
        0..($Volume.Shape[0] - 1) | ForEach-Object { $Volume[$_, $centre, $centre] }
    }

    function Get-PeakDepth([Sola.Data.AveragingKernel] $Kernel) {
        $column = Get-Column $Kernel.Values.Slice(0)
        - $Kernel.Heights[$column.IndexOf(($column | Measure-Object -Maximum).Maximum)]
    }
}

Describe 'The example script' {
    It 'draws the <_> figure' `
        -ForEach 'kernel', 'target', 'noise', 'l-curves', 'weights', 'averaging-kernel', 'rotations', 'distances' {
        (Get-Item "$TestDrive/paper-$_.png").Length | Should -BeGreaterThan 20kb
    }

    It 'gives no warning' {
        $complaints | Should -BeNullOrEmpty
    }
}

Describe 'The inputs' {
    It 'are one point-to-point kernel of 91 x 91 x 80, and ten values of mu from 0.01' {
        $paper.Problem.Kernel.Measurements | Should -Be 'all_pp-mn_15'
        $paper.Problem.Kernel.Values.Shape | Should -Be 1, 1, 80, 91, 91
        $paper.FourierCurve | Should -HaveCount 10
        $paper.FourierCurve[0].Mu | Should -Be 0.01
    }

    It 'have noise that is correlated only within 10 Mm' {
        $covariance = $paper.Problem.Noise.Values
        $far = foreach ($y in 0..90) {
            foreach ($x in 0..90) {
                if ([double]::Hypot($x - 45, $y - 45) -gt 10) { [Math]::Abs($covariance[0, 0, $y, $x]) }
            }
        }
        ($far | Measure-Object -Maximum).Maximum | Should -BeLessThan (0.02 * $covariance[0, 0, 45, 45])
        $covariance[0, 0, 45, 46] | Should -BeGreaterThan (0.5 * $covariance[0, 0, 45, 45])
    }

    It 'have a target 20 Mm wide with the depth profile of the kernel, and its weak negative lobe' {
        $averaging = $paper.Fourier | Get-SolaAveragingKernel
        $target = Get-Column $averaging.TargetValues
        $integrals = 0..79 |
            ForEach-Object {
                [Linq.Enumerable]::Sum($paper.Problem.Kernel.Values.Slice(0).Slice(0).Slice($_).ToArray())
            }
        $range = $target | Measure-Object -Minimum -Maximum
        $peak, $lobe, $centre = $target.IndexOf($range.Maximum), $target.IndexOf($range.Minimum),
            ($averaging.GridSize -shr 1)

        foreach ($z in 0..79) {
            [Math]::Abs($target[$z] / $target[$peak] - $integrals[$z] / $integrals[$peak]) | Should -BeLessThan 1e-9
        }
        [Math]::Abs($averaging.TargetValues[$peak, $centre, ($centre + 10)] / $range.Maximum - 0.5) |
            Should -BeLessThan 1e-9
        [Math]::Abs($averaging.Heights[$lobe] + 10) | Should -BeLessThan 1
        [Math]::Abs($range.Minimum / $range.Maximum + 0.2) | Should -BeLessThan 0.1
    }

    It 'give an averaging kernel close to the target' {
        $paper.Fourier.RelativeMisfit | Should -BeLessThan 0.05
        [Math]::Abs($paper.Fourier.ReachedFwhm - 20) | Should -BeLessThan 2
    }
}

Describe 'Real space against Fourier space' {
    It 'comes nearer with every step in shifts, at every mu' {
        $paper.RealSpace.Shifts | Should -Be 5, 10, 15, 20, 30, 45
        $costs = $paper.RealSpace | ForEach-Object { , (Get-Cost $_.Curve) }
        $costs += , (Get-Cost $paper.PaddedCurve)
        foreach ($step in 1..6) {
            foreach ($point in 0..9) {
                $costs[$step][$point] | Should -BeLessThan $costs[$step - 1][$point]
            }
        }
    }

    It 'lies on the Fourier curve with 45 shifts' {
        foreach ($point in 0..9) {
            $real, $fourier = $paper.RealSpace[-1].Curve[$point], $paper.FourierCurve[$point]
            [Math]::Abs($real.Misfit / $fourier.Misfit - 1) | Should -BeLessThan 0.03
            [Math]::Abs($real.Noise / $fourier.Noise - 1) | Should -BeLessThan ($real.Mu -lt 0.2 ? 0.02 : 0.1)
        }
    }

    It 'has ill-behaved weights with few shifts, which settle as they grow' {
        $differences = $paper.RealSpace.WeightDifference
        $differences | Should -Be ($differences | Sort-Object -Descending)
        $differences[1] | Should -BeGreaterThan 1
    }

    It 'has nearly the same cut through the weights with 45 shifts' {
        $paper.RealSpace[-1].CutDifference | Should -BeLessThan 0.05
    }

    It 'has the same weights where 45 shifts cover the grid' {
        $paper.UnpaddedDifference | Should -BeLessThan 1e-6
    }
}

Describe 'Rotations of the kernel' {
    It 'improve the averaging kernel' {
        $paper.Rotations | ForEach-Object { $_.Measurements.Count } | Should -Be 1, 2, 3, 5, 9
        $misfits = $paper.Rotations.RelativeMisfit
        $misfits | Should -Be ($misfits | Sort-Object -Descending)
        $misfits[3] | Should -BeLessThan ($misfits[0] / 5)
    }

    It 'change it little after five' {
        $paper.Rotations[4].RelativeMisfit | Should -BeGreaterThan (0.97 * $paper.Rotations[3].RelativeMisfit)
        $paper.RotationDifference | Should -BeLessThan 0.02
    }
}

Describe 'Several distances' {
    It 'put the peak at 4 Mm by both methods, where one distance cannot' {
        $paper.Distances.Settings.Method | Should -Be 'Fourier', 'RealSpace'
        foreach ($kernel in $paper.Distances) {
            [Math]::Abs((Get-PeakDepth $kernel) - 4) | Should -BeLessThan 0.5
            $kernel.RelativeMisfit | Should -BeLessThan 0.25
        }
        $alone = New-SolaTarget -Depth 4 -Fwhm 20 -DepthFwhm 4 |
            Invoke-SolaInversion -Kernel $paper.Problem.Kernel -Noise $paper.Problem.Noise -Mu 0.01
        Get-PeakDepth ($alone | Get-SolaAveragingKernel) | Should -BeLessThan 2
    }

    It 'give averaging kernels that are alike' {
        $paper.DistanceDifference | Should -BeLessThan 0.1
        [Math]::Abs($paper.Distances[1].Noise / $paper.Distances[0].Noise - 1) | Should -BeLessThan 0.05
    }
}
